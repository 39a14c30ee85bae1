"""What all results have in common."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, fields, is_dataclass
from typing import Any, ClassVar

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.display import Plottable, html_summary, shortened
from gofcore.wording.phrases import format_pvalue, level_out_of_reach

RESULT_FORMAT = 1
_ROUGH = 99  # replicates


def to_plain(value: Any) -> Any:
    """The value as numbers, text, lists and dicts, ready for JSON. NaN becomes None."""
    if is_dataclass(value):
        return {
            item.name: to_plain(getattr(value, item.name))
            for item in fields(value)
            if not item.name.startswith("_")
        }
    if isinstance(value, dict):
        return {str(key): to_plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return to_plain(value.tolist())
    if isinstance(value, list | tuple):
        return [to_plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value


def _protect_arrays(holder: Any) -> None:
    """Make the public arrays of a dataclass, and of those that it lists, read-only.

    Results share arrays with each other and with caches. A view leaves the caller's own writable.
    """
    for name in (item.name for item in fields(holder) if not item.name.startswith("_")):
        value = getattr(holder, name)
        if isinstance(value, np.ndarray) and value.flags.writeable:
            (view := value.view()).flags.writeable = False
            object.__setattr__(holder, name, view)
        for part in value if isinstance(value, tuple) else [value]:
            if is_dataclass(part):
                _protect_arrays(part)


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Result(Plottable):
    """The outcome of any analysis. It has ``summary()``, ``to_dict()`` and ``plot()``.

    Attributes
    ----------
    settings : dict
        What was used, with the defaults filled in.
    notes : tuple of str
        What the null allowed for.
    warnings : tuple of str
        Doubts about the data or the settings.
    """

    json_type: ClassVar[str]  # part of the stored format, so it must outlive a class's name

    settings: dict[str, Any] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    _assuming_independence: Callable[..., Any] | None = None  # set if the serial null was used
    _order_is_known: bool = False  # whether the labels or the user say that the order is time

    def __post_init__(self) -> None:
        _protect_arrays(self)

    def summary(self) -> str:
        """The finding in one plain sentence."""
        raise NotImplementedError

    def _details(self) -> list[str]:
        return []

    def _simulated(self, pvalue: float) -> str:
        """One of this result's Monte Carlo p-values, as text."""
        return format_pvalue(pvalue, 1 / (self.settings["n_null"] + 1))

    def _out_of_reach(self, level: float) -> str:
        """A sentence if there are too few replicates to reach the level; otherwise empty."""
        return level_out_of_reach(self.settings["n_null"], level)

    def to_dict(self) -> dict[str, Any]:
        """Everything in the result as plain JSON-ready values."""
        heading = {"format": RESULT_FORMAT, "type": self.json_type, "summary": self.summary()}
        return heading | to_plain(self)

    def _lines(self) -> list[str]:
        shown = [f"{key}={value}" for key, value in self.settings.items() if value is not None]
        return [*shortened(self._details(), 24), *self.notes, "settings: " + ", ".join(shown)]

    def __repr__(self) -> str:
        warnings = shortened([f"warning: {warning}" for warning in self.warnings], 8)
        return "\n  ".join([self.summary(), *self._lines(), *warnings])

    def _repr_html_(self) -> str:
        return html_summary(self.summary(), self._lines(), self.warnings)


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class PvalueResult(Result):
    """A result with one p-value to quote."""

    pvalue: float
    _redrawn_pvalues: tuple[float, ...] = ()  # under several draws of the gaps, this one first
    _only_the_pvalue: ClassVar[dict[str, Any]] = {}  # keywords that spare a rerun the rest

    @property
    def _replicates(self) -> int:
        return self.settings["n_null"]

    @property
    def pvalue_floor(self) -> float:
        """The smallest p-value that this many null replicates can give."""
        return 1 / (self._replicates + 1)

    @property
    def pvalue_error(self) -> float:
        """The Monte Carlo standard error of the p-value. The verdict's covers drawn gaps too."""
        drawing = np.var(self._redrawn_pvalues, ddof=1) if self._redrawn_pvalues else 0
        return math.sqrt(self.pvalue * (1 - self.pvalue) / self._replicates + drawing)

    @property
    def pvalue_text(self) -> str:
        return format_pvalue(self.pvalue, self.pvalue_floor)

    @property
    def independent_pvalue(self) -> float:
        """The p-value if the rows are taken as independent. It is simulated on first use."""
        return self._pvalue_if_independent()

    def _independence_text(self) -> str:
        if self._assuming_independence is None or not self._order_is_known:
            return ""
        return f"Assuming independence would give {self._simulated(self.independent_pvalue)}."

    def _pvalue_if_independent(self, n_null: int | None = None) -> float:
        """Cached by hand: before Python 3.12, a cached property makes all threads take turns."""
        if self._assuming_independence is None:
            return self.pvalue
        known = self.__dict__.setdefault("_independent_pvalues", {})
        if n_null not in known:
            changes = self._only_the_pvalue | ({"n_null": n_null} if n_null else {})
            known[n_null] = float(self._assuming_independence(**changes).pvalue)
        return known[n_null]

    def _turns_on_order(self, level: float) -> bool:
        """Whether taking the rows as independent gives the other answer at this level."""
        if self._assuming_independence is None:
            return False
        evidence, rough = (
            self.pvalue <= level,
            self._pvalue_if_independent(min(_ROUGH, self._replicates)),
        )
        if rough <= level / 2.5 if evidence else rough > 5 * level:  # far from disagreeing
            return False
        return (self.independent_pvalue <= level) != evidence

    def _order_sentence(self, level: float) -> str:
        """A further sentence for a summary, if its answer turns on the order of the rows."""
        if not self._turns_on_order(level):
            return ""
        answer = "no evidence" if self.pvalue <= level else "evidence"
        return (
            " That turns on whether the order of the rows matters: if they are independent, "
            f"there is {answer} ({self._simulated(self.independent_pvalue)})."
        )

    def _details(self) -> list[str]:
        return [text] if (text := self._independence_text()) else []

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"independent_pvalue": self.independent_pvalue}


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class HypothesisResult(PvalueResult):
    """The outcome of a test. See `Result` for what all results have.

    Attributes
    ----------
    test, hypothesis : str
        Its name, and its null hypothesis.
    statistic, pvalue, pvalue_error : float
        The last is the Monte Carlo standard error of the p-value.
    independent_pvalue : float
        What ``dependence="none"`` would give.
    n_null : int
        The number of simulated samples.
    null_distribution : ndarray
        The statistic in each of them.
    """

    json_type = "HypothesisResult"

    test: str
    hypothesis: str
    statistic: float
    n_null: int
    null_distribution: Array

    @property
    def _replicates(self) -> int:
        return self.n_null

    def summary(self, level: float = 0.05) -> str:
        if self.pvalue_floor > level:
            return self._out_of_reach(level)
        lead = "Evidence" if self.pvalue <= level else "No evidence"
        return (
            f"{lead} against {self.hypothesis} at the {level * 100:g}% level ({self.pvalue_text})."
        ) + self._order_sentence(level)

    def _details(self) -> list[str]:
        return [
            f"{self.test}; Monte Carlo error of p: {self.pvalue_error:.1g}",
            *super()._details(),
        ]

    def to_dict(self) -> dict[str, Any]:
        return {**super().to_dict(), "pvalue_error": self.pvalue_error}
