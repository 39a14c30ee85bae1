"""What ``check_model`` returns."""

from dataclasses import dataclass
from importlib import import_module
from typing import Any

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.display import data_frame
from gofcore.base.results import Result
from gofcore.data.sample import Sample
from gofcore.models.effects import MOST_DF
from gofcore.models.errors import MOST_ODD
from gofcore.models.spread import Spread
from gofcore.models.strata import BETWEEN, RESIDUALS
from gofcore.pursuit.verdict import Verdict, context_of
from gofcore.wording.methods import preparation
from gofcore.wording.models import Check, CheckMethods
from gofcore.wording.phrases import format_pvalue, sentences
from gofcore.wording.remarks import Template

LEAST_SHOWN = 0.001  # of a p-value that needs no simulation
_ALIKE = 2  # two p-values within this factor differ by little more than chance


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Effect:
    """The tests of one term. Its p-values are None if the design does not allow them."""

    name: str
    stratum: str  # the one whose error it is tested against
    is_interaction: bool
    df: tuple[int, int]
    gaussian_pvalue: float | None = None
    robust_pvalue: float | None = None
    gaussian_pvalues: Array | None = None  # for each point or column, adjusted for all
    robust_pvalues: Array | None = None
    gaussian_where: str = ""
    robust_where: str = ""
    too_few: bool = False  # whether no data could bring the robust p-value down to the level
    spread_ratio: float | None  # between the levels with the most spread and the least
    _spread: Spread | None
    _means: dict[str, Array]

    def __repr__(self) -> str:
        shown = ("name", "gaussian_pvalue", "robust_pvalue", "robust_where", "spread_ratio")
        return f"Effect({', '.join(f'{name}={getattr(self, name)!r}' for name in shown)})"

    @property
    def spread_pvalue(self) -> float | None:
        return self._spread.pvalue if self._spread else None

    def decision(self, level: float) -> Template:
        """Which of the sentences about an effect applies."""
        if self.gaussian_pvalue is None or self.robust_pvalue is None:
            if not self.df[0]:
                return Check.CONFOUNDED
            return Check.TOO_MANY_LEVELS if self.df[0] > MOST_DF else Check.TOO_FEW
        if self.too_few:
            return Check.TOO_FEW
        low, high = sorted((self.gaussian_pvalue, self.robust_pvalue))
        if low <= level < high:
            return Check.BORDERLINE if high < _ALIKE * low else Check.DEPENDS
        return Check.HOLDS if high <= level else Check.ABSENT


def drawn_from(effect: Effect) -> tuple[Spread | None, dict[str, Array]]:
    """What an effect's pictures need: its test of spread, and the means of its levels."""
    return effect._spread, effect._means  # noqa: SLF001


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class ModelCheck(Result):
    """What `check_model` returns. ``headline`` is the decision.

    Attributes
    ----------
    pvalue : float or None
        For Gaussian errors in all strata. None if every stratum is too small to test.
    strata : dict of str to Verdict
        For "between subjects", "within subjects" and "between trials", as far as the design has
        them; without a subject, for "residuals". Several repeated factors each have their own, such
        as "within subjects (task)". ``untested_strata`` names those too small.
    odd_subjects : tuple of str
        Subjects whose mean, or whose response to the conditions, is an outlier.
    odd_rows : ndarray of int
        Trials that are outliers, by their row from 0, the farthest first. Ten at most.
    spread : dict of str to float
        For each term, the p-value for equal spread over its levels; None if they are too small.
    effects : dict
        For each term, such as "arm" or "arm:task": ``gaussian_pvalue``, ``robust_pvalue``,
        ``gaussian_where``, ``robust_where``, ``spread_ratio``, ``stratum`` and ``df``. For each
        point or column, ``gaussian_pvalues`` and ``robust_pvalues`` are adjusted for all.
    """

    json_type = "ModelCheck"

    pvalue: float | None
    strata: dict[str, Verdict]
    untested_strata: tuple[str, ...]
    odd_subjects: tuple[str, ...]
    odd_rows: Array
    spread: dict[str, float | None]
    effects: dict[str, Effect]
    _odd_labels: tuple[str, ...]
    _variables: tuple[str, ...]
    _data: Sample

    @property
    def _level(self) -> float:
        return self.settings["level"]

    @property
    def _unit(self) -> str:
        return "subject" if self.settings["subject"] else "observation"

    @property
    def pvalue_text(self) -> str:
        if self.pvalue is None:
            return Check.NOT_TESTED()
        best = min(self.strata.values(), key=lambda each: each.pvalue)
        return format_pvalue(self.pvalue, self.pvalue if best.pvalue <= best.pvalue_floor else 0)

    def effect_pvalues(self, name: str) -> dict[str, str]:
        """A term's "gaussian" and "robust" p-values, as text."""
        effect, floor = self.effects[name], 1 / (self.settings["n_null"] + 1)
        both = {"gaussian": effect.gaussian_pvalue, "robust": effect.robust_pvalue}
        return {
            x: Check.NOT_TESTED() if p is None else format_pvalue(max(p, floor), floor)
            for x, p in both.items()
        }

    def _decisions(self) -> list[str]:
        """A sentence for each kind of decision, those that call for action first."""
        kinds = (Check.DEPENDS, Check.HOLDS, Check.BORDERLINE, Check.TOO_FEW, Check.ABSENT)
        said: list[str] = []
        for kind in (*kinds, Check.CONFOUNDED, Check.TOO_MANY_LEVELS):
            if terms := [x.name for x in self.effects.values() if x.decision(self._level) is kind]:
                said.append(kind(terms=terms, several=len(terms) > 1, unit=self._unit))
        return said

    @property
    def headline(self) -> str:
        """The decision, in one sentence."""
        return next(iter(self._decisions()), self._errors_sentence())

    @property
    def remarks(self) -> str:
        """The decisions on the terms that the headline leaves out."""
        return sentences(*self._decisions()[1:])

    def _errors_sentence(self) -> str:
        if self.pvalue is None:
            return Check.ERRORS_UNTESTED(unit=self._unit)
        if self.pvalue > self._level:
            return Check.ERRORS_PASS(pvalue=self.pvalue_text)
        name, verdict = min(self.strata.items(), key=lambda pair: pair[1].pvalue)
        failing = [x for x, each in self.strata.items() if each.pvalue <= self._level]
        if name == RESIDUALS:
            return Check.RESIDUALS_FAIL(pvalue=self.pvalue_text, shown=context_of(verdict).shown)
        return Check.ERRORS_FAIL(pvalue=self.pvalue_text, strata=failing)

    @property
    def errors_summary(self) -> str:
        """Whether the errors are Gaussian, and who is odd."""
        said, subjects, rows = [self._errors_sentence()], self.odd_subjects, self._odd_labels
        if self.untested_strata and self.strata:
            said.append(Check.STRATA_UNTESTED(strata=self.untested_strata))
        if subjects:
            said.append(Check.ODD_SUBJECTS(names=subjects, several=len(subjects) > 1))
        if rows and self.settings["subject"]:  # otherwise `discover` has the one list
            few = Check.ODD_TRIALS(names=rows, several=len(rows) > 1)
            said.append(few if len(rows) < MOST_ODD else Check.MANY_ODD_TRIALS(names=rows[:3]))
        return sentences(*said)

    def _unequal(self) -> list[tuple[str, Spread]]:
        """The terms whose spread differs. An interaction counts only if no main effect does."""
        spreads = {name: drawn_from(each)[0] for name, each in self.effects.items()}
        found = [(name, x) for name, x in spreads.items() if x and x.pvalue <= self._level]
        return [pair for pair in found if not self.effects[pair[0]].is_interaction] or found

    @property
    def spread_summary(self) -> str:
        """Whether the spread is equal."""
        said = [
            (Check.SPREAD_DIFFERS if each.by_factor else Check.SPREAD_CHANGES)(
                term=name,
                stratum="" if each.stratum == RESIDUALS else each.stratum,
                pvalue=format_pvalue(max(each.pvalue, LEAST_SHOWN), LEAST_SHOWN),
                ratio=each.ratio,
                widest=each.widest,
                narrowest=each.narrowest,
            )
            for name, each in self._unequal()
        ]
        if not said and any(pvalue is not None for pvalue in self.spread.values()):
            said = [Check.SPREAD_EQUAL()]
        if untested := [name for name, pvalue in self.spread.items() if pvalue is None]:
            said.append(Check.SPREAD_UNTESTED(terms=untested))
        return sentences(*said)

    def summary(self) -> str:
        """The decision, and then the answers on the errors and their spread."""
        decisions = self._decisions()
        return sentences(*decisions, self.errors_summary, self.spread_summary)

    @property
    def methods_sentence(self) -> str:
        """A paragraph for a paper: the model, the tests and their results."""
        return sentences(
            preparation(self._data.notes, self.warnings, self.settings["smooth"]),
            self._methods_of_model(),
            self._methods_of_errors(),
            self._methods_of_spread(),
            self._methods_of_effects(),
        )

    def _methods_of_model(self) -> str:
        settings, data = self.settings, self._data
        crossed = (name for name, each in self.effects.items() if each.is_interaction)
        parts = [*self._variables, *(CheckMethods.INTERACTION(term=name) for name in crossed)]
        if settings["subject"]:
            parts += [CheckMethods.SUBJECTS(name=settings["subject"], count=settings["n_subjects"])]
        varying = np.flatnonzero(np.ptp(data.matrix, axis=0))
        return CheckMethods.MODEL(
            columns=[data.axis.names[j] for j in varying] if data.is_table else [],
            n=settings["n"],
            noun="observation" if data.is_table else data.noun,
            parts=parts,
            version=import_module("gofcore").__version__,
            percent=100 * self._level,
        )

    def _methods_of_errors(self) -> str:
        if self.pvalue is None:
            return self._errors_sentence()
        named = {name: name if self.settings["subject"] else "" for name in self.strata}
        each = (
            CheckMethods.STRATUM(stratum=named[name], k=x.settings["k"], pvalue=x.pvalue_text)
            for name, x in self.strata.items()
        )
        uneven, untested = Check.UNEVEN.among(self.notes), self.untested_strata
        return sentences(
            CheckMethods.ERRORS(strata="; ".join(each)),
            CheckMethods.UNEVEN(seed=self.settings["rng"]) if uneven else "",
            CheckMethods.ERRORS_RESULT(
                evidence=self.pvalue <= self._level,
                pvalue=self.pvalue_text,
                several=len(self.strata) > 1,
            ),
            Check.STRATA_UNTESTED(strata=untested) if untested else "",
        )

    def _methods_of_spread(self) -> str:
        tested = any(pvalue is not None for pvalue in self.spread.values())
        return sentences(CheckMethods.SPREAD() if tested else "", self.spread_summary)

    def _methods_of_effects(self) -> str:
        data, tested = self._data, [x for x in self.effects.values() if x.robust_pvalue is not None]
        size, subject = np.count_nonzero(np.ptp(data.matrix, axis=0)), self.settings["subject"]
        if not tested:
            return ""
        results = (
            CheckMethods.EFFECT(
                term=each.name,
                df=", ".join(map(str, each.df)),
                where=each.robust_where,
                too_few=each.too_few,
                **self.effect_pvalues(each.name),
            )
            for each in tested
        )
        permuted = any(each.stratum in (RESIDUALS, BETWEEN) for each in tested)
        return CheckMethods.EFFECTS(
            over=CheckMethods.OVER(count=size, noun=data.axis.column_noun) if size > 1 else "",
            subject=bool(subject),
            permuted=CheckMethods.PERMUTED(subject=bool(subject)) if permuted else "",
            n_null=self.settings["n_null"],
            results="; ".join(results),
        )

    def to_frame(self) -> Any:
        """A DataFrame with a row for each term."""
        names = (
            *("stratum", "gaussian_pvalue", "robust_pvalue", "gaussian_where", "robust_where"),
            *("spread_pvalue", "spread_ratio"),
        )
        rows = {name: [getattr(each, name) for each in self.effects.values()] for name in names}
        return data_frame(rows, self.effects, "term")

    def to_dict(self) -> dict[str, Any]:
        said = {"headline": str(self.headline), "methods_sentence": self.methods_sentence}
        return super().to_dict() | said

    def _details(self) -> list[str]:
        effects = [
            Check.BOTH(term=name, **self.effect_pvalues(name), where=each.robust_where)
            for name, each in self.effects.items()
        ]
        return [*effects, *(f"{name}: {each.pvalue_text}" for name, each in self.strata.items())]
