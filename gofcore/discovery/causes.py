"""What ``explain`` returns."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from gofcore.base.arrays import Array
from gofcore.base.display import data_frame
from gofcore.base.results import PvalueResult
from gofcore.base.wording import counted, format_pvalue, some_of
from gofcore.data.containers import Data
from gofcore.data.preparation import PreparationStep
from gofcore.discovery.band import Band
from gofcore.discovery.departure import REGION, in_words
from gofcore.montecarlo.nulls import allowed_for

HELPFUL = 0.3  # the share of the departure that a remedy must remove to be called a cause


def _percent(share: float) -> str:
    return f"{max(0.0, share):.0%}"


@dataclass(frozen=True, kw_only=True, eq=False)
class Cause:
    """A remedy, and what it did. Those in ``after`` were applied before it.

    ``gc.gaussianity_test(gc.prepare(data, cause.steps), adjust=cause.adjust)`` tests the data
    after all of them, unless the kind is "scale", which has no step.

    Attributes
    ----------
    kind, name, remedy, advice : str
        One of the eight kinds; the cause in words; what was done; and what to do.
    after : tuple of str
        The remedies applied before it.
    departure, removed : float
        What is left, and the share that is gone; negative if it made things worse.
    steps, adjust : tuple
        For `prepare`, and to add to ``adjust``.
    """

    kind: str
    name: str
    remedy: str
    advice: str
    after: tuple[str, ...]
    departure: float
    removed: float
    steps: tuple[PreparationStep, ...]
    adjust: tuple[str, ...]
    _data: Data  # afterwards
    _scores: Array  # along the least Gaussian direction afterwards

    @property
    def action(self) -> str:
        actions = [*self.after, self.remedy]
        text = actions[0]
        for earlier, action in pairwise(actions):
            alike = earlier.startswith("allow for ") and action.startswith("allow for ")
            text += f" and {action.removeprefix('allow for ')}" if alike else f", then {action}"
        return text

    @property
    def sentence(self) -> str:
        share = _percent(self.removed) if self.removed >= 0.005 else "none"
        return f"If you {self.action}, {share} of the departure goes."

    def __repr__(self) -> str:
        return f"{self.kind}: {self.name}. {self.sentence}"


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Explanation(PvalueResult):
    """How much, where and why the data are not Gaussian.

    Attributes
    ----------
    pvalue : float
        The verdict on the data as they came.
    departure : float
        0 for most Gaussian samples; slight below 0.02, and large above 0.1.
    outside_share : float
        Of observations, each held out in turn, that miss a 95% Gaussian prediction region.
    band : Band
        Skewness and kurtosis at each point, with limits that hold for all at once.
    causes : tuple of Cause
        The best first. The first ``n_needed`` are applied one after another; the others alone.
    best : Cause or None
        None without evidence against Gaussianity.
    pvalue_after : float or None
        The verdict after those first causes. It is optimistic, for they were chosen to raise it.
    """

    json_type = "Explanation"

    departure: float
    outside_share: float
    band: Band
    causes: tuple[Cause, ...]
    n_needed: int
    pvalue_after: float | None
    _n_null_after: int
    _data: Data
    _scores: Array

    @property
    def best(self) -> Cause | None:
        return self.causes[0] if self.causes else None

    @property
    def evidence(self) -> bool:
        return self.pvalue <= self.settings["level"]

    @property
    def _mended(self) -> bool:
        return (self.pvalue_after or 0) > self.settings["level"]

    @property
    def helps(self) -> bool:
        """Whether the first causes account for a fair share of the departure."""
        return self._mended or (
            bool(self.causes) and self.causes[self.n_needed - 1].removed >= HELPFUL
        )

    @property
    def how_much(self) -> str:
        size = f"The departure is {in_words(self.departure)} ({self.departure:.2f})"
        return (
            f"{size if self.departure >= 0.005 else 'The departure is too small to measure'}. Of "
            f"held-out {self._data.noun}s, {self.outside_share:.0%} fall outside a {REGION:.0%} "
            f"Gaussian prediction region, where {1 - REGION:.0%} should."
        )

    @property
    def where(self) -> str:
        return self.band.describe(self._data, self.evidence)

    def _afterwards(self) -> str:
        text = format_pvalue(self.pvalue_after or 0, 1 / (self._n_null_after + 1))
        return f"{'no' if self._mended else 'some'} evidence remains ({text}, optimistic)"

    @property
    def headline(self) -> str:
        """The verdict and its causes."""
        if problem := self._out_of_reach(self.settings["level"]):
            return problem
        if not self.evidence:
            return f"No evidence against Gaussianity ({self.pvalue_text}), so nothing to explain."
        lead = f"Not Gaussian ({self.pvalue_text})"
        if not self.helps:
            most = max((cause.removed for cause in self.causes), default=0)
            return f"{lead}, and no remedy helps much: the best removes {_percent(most)}."
        *earlier, last = (cause.name for cause in self.causes[: self.n_needed])
        names = f"s are {', '.join(earlier)} and {last}" if earlier else f" is {last}"
        return f"{lead}. The {'likeliest' if self._mended else 'main'} cause{names}."

    @property
    def outcome(self) -> str:
        """What the remedies for those causes achieve."""
        if not self.helps:
            return ""
        last = self.causes[self.n_needed - 1]
        measurable = self.departure >= 0.01
        share = f"{_percent(last.removed)} of the departure goes and " if measurable else ""
        return f"If you {last.action}, {share}{self._afterwards()}."

    def summary(self) -> str:
        """The finding in a few plain sentences."""
        return f"{self.headline} {self.outcome}".strip()

    @property
    def methods_sentence(self) -> str:
        """For the methods section of a paper."""
        settings = self.settings
        allowed = [
            *(settings["adjust"] or ()),
            *filter(None, [allowed_for(settings)]),
        ]
        sentence = (
            f"Gaussianity of the {counted(settings['n'], self._data.noun)} was tested by "
            f"projection pursuit in {counted(settings['k'], 'dimension')} (after Kolkiewicz, Rice "
            f"and Xie, 2021; {settings['n_null']:,} Monte Carlo replicates)"
            + (f", allowing for {some_of(allowed)}," if allowed else "")
            + f" and was {'' if self.evidence else 'not '}rejected ({self.pvalue_text})"
        )
        if not self.helps:
            return sentence + "."
        last = self.causes[self.n_needed - 1]
        return (
            f"{sentence}; a remedy chosen from the data ({last.action}) removed "
            f"{_percent(last.removed)} of the departure."
        )

    def to_frame(self) -> Any:
        """A DataFrame with a row for each cause, the best first."""
        names = ("kind", "name", "action", "removed", "departure")
        return data_frame({name: [getattr(each, name) for each in self.causes] for name in names})

    def _details(self) -> list[str]:
        causes = [f"{number}. {cause!r}" for number, cause in enumerate(self.causes[:8], 1)]
        advice = [self.causes[self.n_needed - 1].advice] if self.helps else []
        return [self.how_much, self.where, *causes, *advice, *super()._details()]
