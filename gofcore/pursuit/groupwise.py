"""The verdict within each group, for groups that need not share a covariance."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np

from gofcore.base.display import data_frame
from gofcore.base.errors import InputError
from gofcore.base.results import PvalueResult
from gofcore.data.sample import Sample
from gofcore.montecarlo.nulls import allowed_for
from gofcore.montecarlo.options import Options, with_shared_options
from gofcore.montecarlo.pvalues import holm
from gofcore.montecarlo.setup import set_up
from gofcore.pursuit.verdict import Verdict, verdict_on
from gofcore.scores.design import design_of, variable, variables_in
from gofcore.wording.cautions import Caution
from gofcore.wording.findings import Finding
from gofcore.wording.notes import Note
from gofcore.wording.phrases import format_pvalue, sentences

MOST_GROUPS = 30
_FEWEST_ROWS = 12


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class GroupwiseResult(PvalueResult):
    """What `groupwise_test` returns.

    Attributes
    ----------
    pvalue : float
        The smallest of ``adjusted_pvalues``: the one to quote for all groups.
    verdicts, adjusted_pvalues : dict
        By the group's name.
    """

    json_type = "GroupwiseResult"

    verdicts: dict[str, Verdict]
    adjusted_pvalues: dict[str, float]

    @property
    def pvalue_text(self) -> str:
        floor = len(self.verdicts) / (self.settings["n_null"] + 1)
        return format_pvalue(self.pvalue, floor if floor < 1 else 0)

    def summary(self, level: float = 0.05) -> str:
        count = len(self.verdicts)
        if problem := self._out_of_reach(level / count):
            return Finding.SHARED_LEVEL(count=count, problem=problem)
        odd = [name for name, p in self.adjusted_pvalues.items() if p <= level]
        said = Finding.WITHIN_SOME_GROUPS if odd else Finding.WITHIN_NO_GROUP
        finding = said(names=odd, count=count, pvalue=self.pvalue_text)
        return sentences(finding, self._order_sentence(level))

    def to_frame(self) -> Any:
        """A DataFrame with a row for each group."""
        rows = [
            {
                "n": each.settings["n"],
                "pvalue": each.pvalue,
                "adjusted_pvalue": self.adjusted_pvalues[name],
            }
            for name, each in self.verdicts.items()
        ]
        return data_frame(rows, self.verdicts, self.settings["by"])

    def _details(self) -> list[str]:
        return [
            f"{name} (n = {each.settings['n']}): {each.pvalue_text}"
            for name, each in self.verdicts.items()
        ]


def grouping_factor(data: Sample, terms: Iterable[str]) -> str | None:
    """The first factor among the terms with groups large enough to test, or None."""
    for name in (name for term in terms for name in variables_in(data, term)):
        factor = variable(data, name)
        sizes = np.unique_counts(factor.values[np.isfinite(factor.values)]).counts
        if 1 < len(factor.levels) <= MOST_GROUPS and np.median(sizes) >= _FEWEST_ROWS:
            return name
    return None


@with_shared_options()
def groupwise_test(
    data: Sample, *, by: str = "groups", **options: Unpack[Options]
) -> GroupwiseResult:
    """Run `gaussianity_test` within each group, and adjust the p-values by Holm's method.

    The null hypothesis is that each group is Gaussian, with a mean and a covariance of its own.
    ``gaussianity_test(data, adjust="groups")`` also requires one covariance for all.

    Parameters
    ----------
    {data}
    by : str, optional
        "groups", or the name of another of the data's factors.
    {options}

    Returns
    -------
    GroupwiseResult
        ``verdicts`` and ``adjusted_pvalues`` by group. A given k is lowered to a quarter of a
        group's size, and a group that is too small is left out with a warning.

    Examples
    --------
    >>> import gofcore as gc
    >>> list(gc.groupwise_test(gc.load_example("penguins"), adjust="sex").verdicts)
    ['Adelie', 'Gentoo', 'Chinstrap']
    """
    factor = variable(data, by)
    if not 1 < len(factor.levels) <= MOST_GROUPS:
        raise InputError(
            f"A test within groups needs a factor of 2 to {MOST_GROUPS} levels, and {factor} is "
            "not one. Choose another with by."
        )
    design, verdicts, warnings = design_of(data, options.get("adjust")), {}, list(data.warnings)
    if unknown := [data.labels[row] for row in np.flatnonzero(np.isnan(factor.values))]:
        warnings.append(Caution.NO_GROUP(factor=factor.name, labels=unknown))
    for number, name in enumerate(factor.levels):
        rows, k = np.flatnonzero(factor.values == number), options.get("k")
        own: Options = {"adjust": design and design.take(rows)}
        own["k"] = k and min(k, max(1, len(rows) // 4))
        try:
            setup = set_up(data.take(rows), options | own)
        except InputError as error:
            if len(rows) > len(data) / 2:  # then the fault is hardly this group's size
                raise
            warnings.append(Caution.GROUP_NOT_TESTED(name=name, error=str(error)))
            continue
        verdicts[name] = verdict = verdict_on(setup.ordered().exactly(setup.engine.n_null))
        warnings += [
            Caution.IN_GROUP(name=name, warning=each)
            for each in verdict.warnings
            if each not in data.warnings
        ]
    if not verdicts:
        raise InputError(f"No group could be tested. {warnings[-1]}")
    adjusted = holm(np.array([each.pvalue for each in verdicts.values()]))
    dependent = [name for name, each in verdicts.items() if allowed_for(each.settings)]
    null = {"dependence": verdicts[dependent[0]].settings["dependence"] if dependent else "none"}
    note = Note.NULL_WITHIN_GROUPS(allowed=allowed_for(null), groups=dependent)
    chosen = {"n": sum(each.settings["n"] for each in verdicts.values()), "by": factor.name}
    return GroupwiseResult(
        verdicts=verdicts,
        adjusted_pvalues=dict(zip(verdicts, adjusted.tolist(), strict=True)),
        pvalue=float(adjusted.min()),
        settings=chosen | null | setup.engine.settings,
        notes=(note,) if dependent and setup.choice.order_is_known else (),
        warnings=tuple(warnings),
    )
