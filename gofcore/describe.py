"""Results in words, for pages, the command line and reports."""

from gofcore.data.bases import BASES
from gofcore.results import HypothesisResult, Result


def describe_run(result: Result) -> str:
    """The settings behind a result, so that it never stands without them."""
    settings = result.settings
    parts = [f"n = {settings['n']:,}"]
    if "basis" in settings:
        parts += [BASES.get(settings["basis"], "The table's columns"), f"k = {settings['k']}"]
    if settings.get("smooth"):
        parts.append(f"smoothed by {settings['smooth']} B-splines")
    parts.append(f"{settings['n_null']:,} null replicates")
    if isinstance(result, HypothesisResult) and result.pvalue > result.pvalue_floor:
        parts.append(f"Monte Carlo error of p ± {result.pvalue_error:.1g}")
    return " · ".join(parts)
