"""What ``explain`` returns."""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.display import data_frame
from gofcore.base.results import PvalueResult
from gofcore.data.containers import Data, as_container
from gofcore.data.preparation import PreparationStep
from gofcore.data.sample import Sample
from gofcore.discovery.band import Band
from gofcore.discovery.departure import BROAD, REGION, in_words
from gofcore.discovery.remedy_search import MOST
from gofcore.discovery.result import Discovery
from gofcore.discovery.symptoms import discreteness
from gofcore.discovery.variables import carriers_in_words
from gofcore.montecarlo.nulls import allowed_for
from gofcore.scores.calendar_patterns import WeeklyPattern
from gofcore.wording.phrases import counted, format_pvalue, some_of

TRAITS = {
    "light tails": (
        "Gaussian bands will be wider than they need be. No transform or heavy-tailed model is "
        "called for; if the values have bounds, a model that knows them will fit better."
    ),
    "wandering": (
        "Its levels look no odder than those of a Gaussian series. Subtract from each observation "
        "the one before, under Prepare the data or by the step 'difference', and look again."
    ),
    "discrete": (
        "No transform makes such values continuous. If a column is a factor, such as sex, read it "
        "as a group or a covariate and look again. Otherwise use a model for counts, ordered "
        "categories or censored values, or methods based on ranks."
    ),
}


def _percent(share: float) -> str:
    return f"{max(0.0, share):.0%}"


@dataclass(frozen=True, kw_only=True, eq=False)
class Cause:
    """A remedy, and what it did. Those in ``after`` were applied before it.

    ``gc.gaussianity_test(gc.prepare(data, cause.steps), adjust=cause.adjust)`` tests the data
    after all of them, unless the kind is "scale", which has no step: use ``remedied`` for that.

    Attributes
    ----------
    kind, name, remedy, advice : str
        One of the eight kinds; the cause in words; what was done; and what to do.
    after : tuple of str
        The remedies applied before it.
    departure, removed : float
        What is left in the dimensions that were explained, and the share that is gone.
    steps, adjust : tuple
        For `prepare`, and to add to ``adjust``.
    detail : str
        More about the cause, such as how each outlier is odd; perhaps empty.
    remedied : Curves or Table
        The data after the remedies, with the effects of ``adjust`` taken out.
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
    detail: str = ""
    _broad: bool = False  # whether only the leading scores were explained
    _data: Sample
    _scores: Array  # along the least Gaussian direction afterwards

    @property
    def remedied(self) -> Data:
        return as_container(self._data)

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
        where = " in the broad form" if self._broad else ""
        return f"If you {self.action}, {_percent(self.removed)} of the departure{where} goes."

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
        None if there is nothing to explain, or if no cause stands out.
    trait : str
        Without a cause, what the data are: "light tails", "discrete" or "wandering"; or empty.
    dimension : int
        The number of leading scores that were explained: fewer than k for the broad form.
    also_tried : tuple of str
        The remedies that did not earn a place.
    move_the_mean : tuple of str
        Known columns and calendar factors that have an effect, but do not make the departure.
    pvalues_by_variable : dict
        For curves of several variables that show evidence, the verdict on each alone.
    outliers, clusters : ndarray of int
        As `discover` gives them.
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
    trait: str = ""
    dimension: int = 0
    also_tried: tuple[str, ...] = ()
    move_the_mean: tuple[str, ...] = ()
    pvalues_by_variable: dict[str, float] = field(default_factory=dict)
    outliers: Array = field(default_factory=lambda: np.empty(0, int))
    clusters: Array = field(default_factory=lambda: np.empty(0, int))
    _n_null_after: int
    _data: Sample
    _scores: Array
    _carrier: str = ""  # the variable that gives most of the least Gaussian direction
    _behind_dependence: str = ""  # the term without which the rows would not look dependent
    _weekly: WeeklyPattern | None = None
    _found: Discovery | None = None
    _rows: Array | None = None  # where those of ``_data`` were in the data as they came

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
        """Whether some causes account for a fair share of the departure."""
        return bool(self.causes)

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
    def _verdict_sentence(self) -> str:
        lead = "Not Gaussian" if self.evidence else "No evidence against Gaussianity"
        if self._weekly and not self.evidence:
            return f"{self._weekly.sentence} A Gaussian series can do so too ({self.pvalue_text})."
        return f"{lead} ({self.pvalue_text}).{self._order_sentence(self.settings['level'])}"

    def _causes_sentence(self) -> str:
        *earlier, last = needed = self.causes[: self.n_needed]
        names = "; then ".join(cause.name for cause in needed)
        if last.removed < MOST and not self._mended:
            return f"No cause explains most of it. The largest part is due to {names}."
        lead = "likeliest" if self._mended else "main"
        return f"The {lead} cause{'s are' if earlier else ' is'} {names}."

    @property
    def _cause_sentence(self) -> str:
        """The causes, and the variables that carry the departure."""
        carriers = carriers_in_words(
            self.pvalues_by_variable, self.settings["level"], self._carrier
        )
        return f"{self._causes_or_none} {carriers}".strip()

    @property
    def _causes_or_none(self) -> str:
        """The causes, or why none is named."""
        turns = self._turns_on_order(self.settings["level"])
        if self.causes and self.evidence:
            return self._causes_sentence()
        dependent = f"The {self._data.noun}s look dependent only because of"
        if self.best and self.best.kind != "outliers":
            return f"{dependent} {self.best.name}, the likeliest cause."
        if not self.evidence:
            masked = self._found.despite_the_verdict if self._found else ""
            term = self._behind_dependence
            hint = f"{dependent} {term}: allow for it, and test again." if term else ""
            plain = "No cause is named." if turns else "There is nothing to explain."
            return f"{masked} {hint}".strip() or plain
        if self.trait == "discrete":
            sentence = f"The values are discrete, with {discreteness(self._data)}."
            if self._found and len(self.outliers):
                sentence += f" Besides, a robust fit finds {self._found._named_outliers}."
            return sentence
        if self.trait == "wandering":
            return "No cause stands out in the levels of this series; look at its changes."
        if self.trait:
            return "No cause stands out: the tails are light, as when values are bounded."
        return "No single cause stands out."

    @property
    def headline(self) -> str:
        """The verdict and its causes."""
        if problem := self._out_of_reach(self.settings["level"]):
            return problem
        return f"{self._verdict_sentence} {self._cause_sentence}"

    @property
    def ruled_out(self) -> str:
        """What else was tried, in a sentence or two."""
        sentences = []
        if names := self.move_the_mean:
            verb = "moves the mean, but does" if len(names) == 1 else "move the mean, but do"
            sentences.append(f"Besides, {some_of(names)} {verb} not make the departure.")
        if self.also_tried:
            sentences.append(f"No clear gain from these alone: {'; '.join(self.also_tried)}.")
        return " ".join(sentences)

    @property
    def scope(self) -> str:
        """Which part of the data the causes are about, if it is not the whole."""
        if not (self.causes or self.trait) or self.dimension == self.settings["k"]:
            return ""
        return (
            f"This explains the broad form: the {self.dimension} leading scores, of "
            f"{self.settings['k']}, that hold {BROAD:.0%} of the variance."
        )

    @property
    def outcome(self) -> str:
        """What the remedies for those causes achieve; or the advice for a trait."""
        if not self.helps:
            return TRAITS.get(self.trait, "")
        return f"{self.causes[self.n_needed - 1].sentence[:-1]}, and {self._afterwards()}."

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
        if self._turns_on_order(settings["level"]):
            sentence += (
                f", though independent rows would give {self._simulated(self.independent_pvalue)}"
            )
        if not self.helps:
            return sentence + "."
        last = self.causes[self.n_needed - 1]
        return (
            f"{sentence}; a remedy chosen from the data ({last.action}) removed "
            f"{_percent(last.removed)} of the departure"
            + (f" in the {self.dimension} leading scores." if self.scope else ".")
        )

    def to_frame(self) -> Any:
        """A DataFrame with a row for each cause, the best first."""
        names = ("kind", "name", "action", "removed", "departure")
        return data_frame({name: [getattr(each, name) for each in self.causes] for name in names})

    def _details(self) -> list[str]:
        causes = [f"{number}. {cause!r}" for number, cause in enumerate(self.causes[:8], 1)]
        needed = self.causes[: self.n_needed]
        more = [self.scope, *(each.detail for each in needed), *(x.advice for x in needed[-1:])]
        more.append(self.ruled_out)
        return [self.how_much, self.where, *causes, *filter(None, more), *super()._details()]
