"""Result in, Plotly figure out."""

from gofcore.plots.causes import band_figure, causes_figure, remedy_figure
from gofcore.plots.discoveries import (
    clusters_figure,
    discovery_figure,
    groups_figure,
    outlier_figure,
)
from gofcore.plots.distributions import histogram_figure, null_figure, qq_figure
from gofcore.plots.divergences import contour_figure, divergence_steps_figure, profile_figure
from gofcore.plots.fits import fit_figure, process_figure
from gofcore.plots.lineups import lineup_figure
from gofcore.plots.models import effect_figure, spread_figure
from gofcore.plots.parts import parts_figure, scores_figure, shape_figure, steps_figure
from gofcore.plots.pvalues import evidence_figure, strength_figure, sweep_figure
from gofcore.plots.rankings import outlyingness_figure
from gofcore.plots.samples import data_figure, variables_figure
from gofcore.plots.screening import control_chart

__all__ = [
    "band_figure",
    "causes_figure",
    "clusters_figure",
    "contour_figure",
    "control_chart",
    "data_figure",
    "discovery_figure",
    "divergence_steps_figure",
    "effect_figure",
    "evidence_figure",
    "fit_figure",
    "groups_figure",
    "histogram_figure",
    "lineup_figure",
    "null_figure",
    "outlier_figure",
    "outlyingness_figure",
    "parts_figure",
    "process_figure",
    "profile_figure",
    "qq_figure",
    "remedy_figure",
    "scores_figure",
    "shape_figure",
    "spread_figure",
    "steps_figure",
    "strength_figure",
    "sweep_figure",
    "variables_figure",
]
