"""One account of a sample: its verdict, outliers and groups, components, and causes."""

from typing import Any

import gofcore as gc
from gofcore.data.sample import Sample
from gofcore.discovery.discover import discoveries
from gofcore.montecarlo import Progress
from gofcore.pursuit.verdict import context_of
from gofcore.wording.discoveries import Found
from gofcore.wording.findings import Shown
from gofcore.wording.phrases import sentences

TITLES = ("Test", "Outliers and groups", "Components", "Cause")


def outliers_and_groups(
    data: Sample, progress: Progress | None = None, **options: Any
) -> gc.Discovery:
    """The first stage of `discover`, which `explain` shares."""
    return next(discoveries(data, progress=progress, **options))


def despite_the_verdict(verdict: gc.Verdict, found: gc.Discovery, level: float) -> str:
    """A sentence if the verdict finds no evidence and `discover` finds something; or empty."""
    return (
        found.despite_the_verdict
        if verdict.pvalue > level and not context_of(verdict).weekly
        else ""
    )


def account(
    verdict: gc.Verdict, found: gc.Discovery, why: gc.Explanation, level: float
) -> dict[str, str]:
    """A line under each of ``TITLES``."""
    components = found.components_summary
    if found.n_components and verdict.pvalue > level:
        components = sentences(components, Found.ONLY_A_HINT())
    unconfirmed = verdict.pvalue <= level and Shown.CLUSTERS.among([context_of(verdict).shown])
    conflict = (
        Found.NOT_SEPARATED(outliers=len(found.outliers))
        if unconfirmed and found.n_clusters == 1
        else ""
    )
    structure = sentences(found.headline, *found.caveats, conflict)
    lines = verdict.headline(level), structure, components, why.headline
    return dict(zip(TITLES, lines, strict=True))
