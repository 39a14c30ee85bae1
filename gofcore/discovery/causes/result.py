"""What ``explain`` returns."""

from bisect import bisect
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.display import data_frame
from gofcore.base.results import PvalueResult, turns_on_order
from gofcore.data.containers import Data, as_container
from gofcore.data.preparation import PreparationStep
from gofcore.data.sample import Sample
from gofcore.discovery.causes.band import Band
from gofcore.discovery.causes.constants import BROAD, DEPARTURE_GRADES, MOST, REGION
from gofcore.discovery.result import Discovery, named_outliers
from gofcore.discovery.variables import carriers
from gofcore.montecarlo.nulls import allowed_for
from gofcore.scores.calendar_patterns import WeeklyPattern
from gofcore.wording.causes import Action, Advice, Why
from gofcore.wording.phrases import format_pvalue, sentences

TRAITS = {
    "light tails": Advice.LIGHT_TAILS,
    "wandering": Advice.WANDERING,
    "discrete": Advice.DISCRETE,
}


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
        actions: list[Any] = [*self.after, self.remedy]
        text = actions[0]
        for earlier, action in pairwise(actions):
            if Action.ALLOW_FOR.among([earlier]) and Action.ALLOW_FOR.among([action]):
                text = Action.AND(first=text, term=action.fields["term"])
            else:
                text = Action.THEN(first=text, second=action)
        return text

    @property
    def sentence(self) -> str:
        share = max(0.0, self.removed)
        return Why.REMOVES(action=self.action, share=share, broad=self._broad, afterwards="")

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
    _discreteness: str = ""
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
        sizes = Why.TINY, Why.SLIGHT, Why.MODERATE, Why.LARGE
        size = sizes[bisect(DEPARTURE_GRADES, self.departure)](departure=self.departure)
        region = {"region": REGION, "expected": 1 - REGION}
        return sentences(
            size, Why.OUTSIDE(noun=self._data.noun, share=self.outside_share, **region)
        )

    @property
    def where(self) -> str:
        return self.band.describe(self._data, self.evidence)

    def _causes(self) -> str:
        """The causes, or why none is named."""
        noun, found, needed = self._data.noun, self._found, self.causes[: self.n_needed]
        if self.causes and self.evidence:
            said = Why.CAUSES if needed[-1].removed >= MOST or self._mended else Why.PARTLY
            names = "; then ".join(cause.name for cause in needed)
            return said(names=names, mended=self._mended, several=len(needed) > 1)
        if self.best and self.best.kind != "outliers":
            return Why.DEPENDENT_BY_CAUSE(noun=noun, cause=self.best.name)
        if not self.evidence:
            term, in_doubt = self._behind_dependence, turns_on_order(self, self.settings["level"])
            hint = Why.DEPENDENT_BY_TERM(noun=noun, term=term) if term else ""
            masked = found.despite_the_verdict if found else ""
            return sentences(masked, hint) or Why.NO_EVIDENCE(in_doubt=in_doubt)
        if self.trait == "discrete":
            also = (
                Why.OUTLIERS_TOO(outliers=named_outliers(found))
                if found and len(self.outliers)
                else ""
            )
            return sentences(Why.DISCRETE(discreteness=self._discreteness), also)
        return {"wandering": Why.WANDERING, "light tails": Why.LIGHT_TAILS}.get(
            self.trait, Why.NO_CAUSE
        )()

    def _cause_sentence(self) -> str:
        """The causes, and the variables that carry the departure."""
        level = self.settings["level"]
        return sentences(self._causes(), carriers(self.pvalues_by_variable, level, self._carrier))

    @property
    def headline(self) -> str:
        """The verdict and its causes."""
        level, pvalue = self.settings["level"], self.pvalue_text
        verdict = sentences(
            Why.VERDICT(evidence=self.evidence, pvalue=pvalue), self._order_sentence(level)
        )
        if self._weekly and not self.evidence:
            verdict = Why.WEEKLY_CYCLE(pattern=self._weekly.finding, pvalue=pvalue)
        return self._out_of_reach(level) or sentences(verdict, self._cause_sentence())

    @property
    def ruled_out(self) -> str:
        """What else was tried, in a sentence or two."""
        names, tried = self.move_the_mean, "; ".join(self.also_tried)
        moving = Why.MOVE_THE_MEAN(names=names, several=len(names) > 1) if names else ""
        return sentences(moving, Why.NO_GAIN(actions=tried) if tried else "")

    @property
    def scope(self) -> str:
        """Which part of the data the causes are about, if it is not the whole."""
        if not (self.causes or self.trait) or self.dimension == self.settings["k"]:
            return ""
        return Why.SCOPE(dimension=self.dimension, k=self.settings["k"], share=BROAD)

    @property
    def outcome(self) -> str:
        """What the remedies for those causes achieve; or the advice for a trait."""
        if not self.helps:
            return TRAITS[self.trait]() if self.trait else ""
        last, broad = self.causes[self.n_needed - 1], bool(self.scope)
        pvalue = format_pvalue(self.pvalue_after or 0, 1 / (self._n_null_after + 1))
        then, share = Why.AFTERWARDS(mended=self._mended, pvalue=pvalue), max(0.0, last.removed)
        return Why.REMOVES(action=last.action, share=share, broad=broad, afterwards=then)

    def summary(self) -> str:
        """The finding in a few plain sentences."""
        return sentences(self.headline, self.outcome)

    @property
    def methods_sentence(self) -> str:
        """For the methods section of a paper."""
        settings, remedy = self.settings, ""
        if self.helps:
            last = self.causes[self.n_needed - 1]
            scores = Why.METHODS_SCOPE(dimension=self.dimension) if self.scope else ""
            remedy = Why.METHODS_REMEDY(
                action=last.action, share=max(0, last.removed), scores=scores
            )
        turns = turns_on_order(self, settings["level"])
        return Why.METHODS(
            **{name: settings[name] for name in ("n", "k", "n_null")},
            noun=self._data.noun,
            allowed=[*(settings["adjust"] or ()), *filter(None, [allowed_for(settings)])],
            evidence=self.evidence,
            pvalue=self.pvalue_text,
            independent=self._simulated(self.independent_pvalue) if turns else "",
            remedy=remedy,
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


def least_gaussian_scores(result: Explanation | Cause) -> Array:
    """The scores along the least Gaussian direction: of the data, or after a remedy."""
    return result._scores  # noqa: SLF001
