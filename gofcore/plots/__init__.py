"""Result in, Plotly figure out."""

from gofcore.plots.distributions import histogram_figure, null_figure, qq_figure
from gofcore.plots.pvalues import sweep_figure
from gofcore.plots.samples import data_figure

__all__ = ["data_figure", "histogram_figure", "null_figure", "qq_figure", "sweep_figure"]
