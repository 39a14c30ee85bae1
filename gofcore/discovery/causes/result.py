"""What ``explain`` returns."""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.display import data_frame
from gofcore.base.results import PvalueResult, turns_on_order
from gofcore.data.calendar import TIME
from gofcore.data.containers import Data, as_container
from gofcore.data.preparation import PreparationStep
from gofcore.data.sample import Sample
from gofcore.discovery.causes.band import Band
from gofcore.discovery.causes.constants import (
    ALMOST_ALL,
    BROAD,
    CLEAR_RISE,
    MOST,
    REGION,
)
from gofcore.discovery.result import Discovery, named_outliers
from gofcore.discovery.variables import carriers
from gofcore.pursuit.methods import methods_of
from gofcore.scores.calendar_patterns import WeeklyPattern
from gofcore.wording.causes import Action, Advice, Source, Why
from gofcore.wording.discoveries import Found
from gofcore.wording.methods import Methods
from gofcore.wording.phrases import capitalised, format_pvalue, sentences, some_of

TRAITS = {
    "light tails": Advice.LIGHT_TAILS,
    "wandering": Advice.WANDERING,
    "discrete": Advice.DISCRETE,
    "censored": Advice.CENSORED,
    "": Advice.NO_CAUSE,
}


class Subject(NamedTuple):
    """A cause as the subject of a sentence."""

    words: str = ""
    plural: bool = False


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
    _subject: Subject = field(default_factory=Subject)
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
        return str(Why.REMOVES(action=self.action, share=max(0.0, self.removed)))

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
        Without a cause, what the data are: "light tails", "discrete", "censored" (as at a detection
        limit) or "wandering"; or empty.
    dimension : int
        The number of leading scores in which the causes were measured.
    also_tried : tuple of str
        The remedies that did not help enough.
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
    _ties: tuple[str, str] = ("", "")  # the trait that tied values suggest, and its sentence
    _shows_clusters: bool = False  # whether the verdict's strongest evidence does, or light tails
    _passed_over: tuple[str, ...] = ()  # likely causes that could not be tried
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
    def _mended_by_a_step(self) -> bool:
        return self._mended and self._last.kind != "scale"

    @property
    def helps(self) -> bool:
        """Whether some causes account for a fair share of the departure."""
        return bool(self.causes)

    @property
    def how_much(self) -> str:
        share, expected = self.outside_share, 1 - REGION
        figures = {"region": REGION, "expected": expected, "share": share}
        wide, off = self.evidence and share < expected / 2, abs(share - expected) > expected / 3
        return str(Why.HOW_MUCH(noun=self._data.noun, wide=wide, off=off, **figures))

    @property
    def where(self) -> str:
        return str(self.band.describe(self._data, self.evidence))

    @property
    def _last(self) -> Cause:
        return self.causes[self.n_needed - 1]

    @property
    def _subject(self) -> Subject:
        """The causes that are applied one after another."""
        needed = self.causes[: self.n_needed]
        if len(needed) == 1:
            return needed[0]._subject  # noqa: SLF001
        if all(each.kind == "groups" for each in needed):
            return Subject(Source.FACTORS(names=needed[-1].adjust), True)
        outliers = Source.OUTLIERS(count=len(self.outliers), several=len(self.outliers) > 1)
        names = [outliers if each.kind == "outliers" else each._subject.words for each in needed]  # noqa: SLF001
        return Subject(Source.TOGETHER(first=", ".join(names[:-1]), last=names[-1]), True)

    @property
    def _in_conflict(self) -> bool:
        """Whether the departure falls, but the test's p-value hardly rises where it could."""
        could_fall = self.pvalue > self.pvalue_floor * (1 + 1e-9) and self._last.kind != "scale"
        return (
            could_fall and not self._mended and (self.pvalue_after or 0) < CLEAR_RISE * self.pvalue
        )

    @property
    def _variables(self) -> str:
        return carriers(self.pvalues_by_variable, self.settings["level"], self._carrier)

    @property
    def _tails_in_conflict(self) -> bool:
        return self._shows_clusters and Source.HEAVY_TAILS.among([self._subject.words])

    @property
    def _cut(self) -> str:
        cut = self.settings.get("outlier_cut")
        return "" if cut is None else Found.CUT_AS_ASKED(cut=cut)

    def _with_evidence(self) -> str:
        names = some_of(self._passed_over, 2)
        if not (self.causes or self.trait or names) and Why.JOINTLY.among([self._variables]):
            return self._variables
        if not self.causes:
            usual = {"wandering": Why.WANDERING(), "light tails": Why.LIGHT_TAILS()}
            return (usual | dict([self._ties]) | {"": Why.NO_CAUSE(names=names)})[self.trait]
        (cause, plural), removed = self._subject, self._last.removed
        if self._tails_in_conflict:
            return Why.TAILS_IN_CONFLICT()
        if self._in_conflict:
            return Why.IN_CONFLICT(cause=cause)
        amount = (
            Why.ALMOST_ALL if removed >= ALMOST_ALL else Why.MOST if removed >= MOST else Why.PART
        )
        words = "" if self._mended_by_a_step else amount()
        if names and not self._mended:
            return Why.MAY_EXPLAIN(cause=cause, amount=words, names=names)
        return Why.EXPLAINS(cause=cause, plural=plural, amount=words)

    def _without_evidence(self) -> str:
        noun, found = self._data.noun, self._found
        if self._weekly:
            return Why.WEEKLY_CYCLE(pattern=self._weekly.finding)
        if self.best and self.best.kind != "outliers":
            return Why.DEPENDENT_BY_CAUSE(noun=noun, cause=self._subject.words)
        if self._behind_dependence:
            return Why.DEPENDENT_BY_TERM(noun=noun, term=self._behind_dependence)
        if found and found.despite_the_verdict and len(self.outliers):
            return Why.BUT_OUTLIERS(outliers=named_outliers(found), several=len(self.outliers) > 1)
        if found and found.despite_the_verdict:
            return Why.BUT_GROUPS(count=found.n_clusters)
        in_doubt = turns_on_order(self, self.settings["level"])
        return Why.NOTHING(pvalue=self.pvalue_text, in_doubt=in_doubt)

    @property
    def headline(self) -> str:
        """The causes in one sentence, or why none is named."""
        said = self._with_evidence() if self.evidence else self._without_evidence()
        return sentences(self._out_of_reach(self.settings["level"]) or capitalised(said))

    @property
    def outcome(self) -> str:
        """What the remedies for those causes achieve; or, without any, the advice."""
        if not self.helps:
            return sentences(TRAITS[self.trait]() if self.evidence else "")
        last, pvalue = (
            self._last,
            format_pvalue(self.pvalue_after or 0, 1 / (self._n_null_after + 1)),
        )
        if self._tails_in_conflict:
            return sentences(Advice.NO_CAUSE())
        if last.kind == "scale":  # no step applies it, so no p-value is promised
            return last.sentence
        if self.evidence and self._in_conflict:
            return sentences(Why.STILL(action=last.action, pvalue=pvalue))
        within = Source.COUNTED.among([self._subject.words]) and self.n_needed == 1
        little = Why.A_LITTLE if within else Why.A_LITTLE_OF_IT
        left = little if last.removed >= ALMOST_ALL else Why.SOME
        doubt = Why.STILL_CAREFUL() if left is Why.SOME else ""
        left, doubt = (Why.NO_EVIDENCE, Why.OPTIMISTIC()) if self._mended else (left, doubt)
        if within:
            return sentences(Why.WITHIN(name=last.adjust[0], left=left(), pvalue=pvalue), doubt)
        return sentences(Why.AFTERWARDS(action=last.action, left=left(), pvalue=pvalue), doubt)

    @property
    def remarks(self) -> str:
        """What goes under the outcome: the test's own result, and what else was seen."""
        level, found, (trait, ties) = self.settings["level"], self._found, self._ties
        verdict = (Why.REJECTED if self.evidence else Why.NOT_REJECTED)(pvalue=self.pvalue_text)
        said: list[str] = (
            [] if not self.evidence and Why.NOTHING.among([self._without_evidence()]) else [verdict]
        )
        said = [*said, ties] if trait == "censored" != self.trait else said
        if found and len(self.outliers) and self.trait in ("discrete", "censored"):
            several = len(self.outliers) > 1
            said.append(Why.OUTLIERS_TOO(outliers=named_outliers(found), several=several))
        named = {each.kind for each in self.causes} & {"groups", "clusters"}
        if (
            found
            and found.n_clusters > 1
            and self.evidence
            and not (named or self._mended_by_a_step or self.trait)
        ):
            said.append(Why.GROUPS_TOO(count=found.n_clusters))
        variables = (
            "" if Why.JOINTLY.among([self.evidence and self._with_evidence()]) else self._variables
        )
        return sentences(
            *said, self._drawing_sentence(level), self._order_sentence(level), variables, self._cut
        )

    @property
    def ruled_out(self) -> str:
        """What else was tried, in a sentence or two."""
        names = [Action.TIME() if x in ("trend", TIME) else x for x in self.move_the_mean]
        tried = "; ".join(self.also_tried)
        moving = Why.MOVE_THE_MEAN(names=names) if names else ""
        return sentences(moving, Why.NO_GAIN(actions=tried) if tried else "")

    @property
    def scope(self) -> str:
        """Which part of the data the causes are about, if it is not the whole."""
        if not self.causes or self.dimension == self.settings["k"]:
            return ""
        return sentences(Why.SCOPE(dimension=self.dimension, k=self.settings["k"], share=BROAD))

    def summary(self) -> str:
        """The finding in a few plain sentences."""
        return sentences(self.headline, self.outcome, self.remarks)

    @property
    def methods_sentence(self) -> str:
        """For the methods section of a paper: the preparation, the test and its result."""
        said = methods_of(self, self._data)
        if not (self.helps and self.evidence) or self._in_conflict or self._tails_in_conflict:
            return said
        share = max(0, self._last.removed)
        return sentences(said, Methods.CAUSE(cause=self._subject.words, share=share), self._cut)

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
