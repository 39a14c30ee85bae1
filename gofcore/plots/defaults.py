"""The picture that ``.plot()`` gives for each kind of sample and result."""

from collections.abc import Callable
from typing import Any

import plotly.graph_objects as go

from gofcore.base.results import HypothesisResult
from gofcore.data.containers import Container, analysed_sample
from gofcore.discovery.causes.result import Explanation
from gofcore.discovery.result import Discovery
from gofcore.divergence.pursuit import DivergenceResult
from gofcore.divergence.regression import Regression
from gofcore.divergence.uncertainty import Cone
from gofcore.goodness.edf import FitResult
from gofcore.models.result import ModelCheck
from gofcore.plots import causes, discoveries, divergences, pvalues
from gofcore.plots.distributions import null_figure
from gofcore.plots.fits import fit_figure
from gofcore.plots.lineups import lineup_figure
from gofcore.plots.models import effect_figure
from gofcore.plots.parts import parts_figure
from gofcore.plots.samples import data_figure
from gofcore.plots.screening import control_chart
from gofcore.plots.style import BLUE, new_figure, texts
from gofcore.pursuit.decomposition import Decomposition
from gofcore.pursuit.groupwise import GroupwiseResult
from gofcore.pursuit.sweeping import SweepResult
from gofcore.pursuit.verdict import Verdict
from gofcore.screening.result import Screening
from gofcore.tour.exploration import Exploration
from gofcore.tour.lineups import Lineup


def _discovery(result: Discovery) -> go.Figure:
    if result.components:
        return discoveries.discovery_figure(result)
    return data_figure(discoveries.whole_sample(result), result.outliers.tolist())


def _groups(result: GroupwiseResult) -> go.Figure:
    figure, found = new_figure("", "p-value, adjusted by Holm"), result.adjusted_pvalues
    marker = {"color": BLUE, "size": 11}
    figure.add_scatter(x=texts(found), y=list(found.values()), mode="markers", marker=marker)
    return figure.update_xaxes(type="category").update_yaxes(
        pvalues.pvalue_axis(min(0.01, result.pvalue))
    )


# The first kind that fits is taken.
FIGURES: dict[type, Callable[[Any], go.Figure]] = {
    Container: data_figure,
    Verdict: pvalues.evidence_figure,
    SweepResult: pvalues.sweep_figure,
    GroupwiseResult: _groups,
    Decomposition: parts_figure,
    Discovery: _discovery,
    Exploration: lambda tour: _discovery(tour.discovery),
    ModelCheck: effect_figure,
    Screening: control_chart,
    Lineup: lineup_figure,
    Explanation: lambda why: causes.remedy_figure(why) if why.helps else causes.band_figure(why),
    DivergenceResult: divergences.profile_figure,
    Cone: lambda cone: divergences.cone_figure(
        analysed_sample(cone), {"Direction": cone.direction}, cone
    ),
    Regression: lambda fit: divergences.slope_figure(analysed_sample(fit), fit, 0),
    FitResult: fit_figure,
    HypothesisResult: lambda test: null_figure(
        test.null_distribution, test.statistic, "Statistic", "Null"
    ),
}


def default_figure(thing: object) -> go.Figure:
    return next(draw for kind, draw in FIGURES.items() if isinstance(thing, kind))(thing)
