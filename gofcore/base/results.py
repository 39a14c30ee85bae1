"""What all results have in common."""

import math
from dataclasses import dataclass, field, fields, is_dataclass
from typing import Any, ClassVar

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.display import Plottable, html_summary, shortened
from gofcore.wording.findings import Finding
from gofcore.wording.phrases import format_pvalue, sentences

RESULT_FORMAT = 1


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
    if isinstance(value, str):
        return str(value)  # a remark, without its kind and fields
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value


def level_out_of_reach(n_null: int, level: float, share: float = 1.0) -> str:
    """A sentence if no p-value can reach this share of the level; otherwise empty."""
    if 1 / (n_null + 1) <= share * level:
        return ""
    needed = math.ceil(1 / (share * level)) - 1
    return Finding.OUT_OF_REACH(percent=100 * level, n_null=n_null, needed=needed)


def _protect_arrays(holder: Any) -> None:
    """Make the public arrays of a dataclass, and of those that it lists, read-only.

    Results share arrays with each other and with caches. A view leaves the caller's own writable.
    """
    for name in (item.name for item in fields(holder) if not item.name.startswith("_")):
        value = getattr(holder, name)
        if isinstance(value, np.ndarray) and value.flags.writeable:
            view = value.view()
            view.flags.writeable = False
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
    _assuming_independence: float | None = None  # that p-value, if another null was used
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
        heading = {"format": RESULT_FORMAT, "type": self.json_type, "summary": str(self.summary())}
        return heading | to_plain(self)

    def _lines(self) -> list[str]:
        shown = [f"{key}={value}" for key, value in self.settings.items() if value is not None]
        return [*shortened(self._details(), 24), *self.notes, "settings: " + ", ".join(shown)]

    def _under(self, heading: str) -> str:
        """The details as text, under a heading."""
        warnings = shortened([f"warning: {warning}" for warning in self.warnings], 8)
        return "\n  ".join([heading, *self._lines(), *warnings])

    def __repr__(self) -> str:
        return self._under(self.summary())

    def _repr_html_(self) -> str:
        return html_summary(self.summary(), self._lines(), self.warnings)


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class PvalueResult(Result):
    """A result with one p-value to quote."""

    pvalue: float
    _redrawn_pvalues: tuple[float, ...] = ()  # under several draws of the gaps, this one first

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
        """The p-value if the rows are taken as independent."""
        return self.pvalue if self._assuming_independence is None else self._assuming_independence

    def _order_sentence(self, level: float) -> str:
        """A further sentence for a summary, if its answer turns on the order of the rows."""
        other = self.independent_pvalue
        said = Finding.TURNS_ON_ORDER(evidence=other <= level, pvalue=self._simulated(other))
        return said if turns_on_order(self, level) else ""

    def _drawing_sentence(self, level: float) -> str:
        """Another, if it turns on how the gaps were filled."""
        pvalues = np.array(self._redrawn_pvalues)
        if np.count_nonzero((pvalues <= level) != (self.pvalue <= level)) < 2:
            return ""
        return Finding.OTHER_DRAWS(least=pvalues.min(), most=pvalues.max())

    def _details(self) -> list[str]:
        return [*filter(None, [independence_text(self)])]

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
        said = Finding.TEST(
            evidence=self.pvalue <= level,
            hypothesis=self.hypothesis,
            percent=100 * level,
            pvalue=self.pvalue_text,
        )
        return sentences(said, self._order_sentence(level))

    def _details(self) -> list[str]:
        return [
            Finding.MONTE_CARLO_ERROR(test=self.test, error=self.pvalue_error),
            *super()._details(),
        ]

    def to_dict(self) -> dict[str, Any]:
        return {**super().to_dict(), "pvalue_error": self.pvalue_error}


def turns_on_order(result: PvalueResult, level: float) -> bool:
    """Whether taking the rows as independent gives the other answer at this level."""
    return (result.independent_pvalue <= level) != (result.pvalue <= level)


def order_is_known(result: Result) -> bool:
    """Whether the null allows for the order of the rows, and that order is known to be time."""
    return result._order_is_known  # noqa: SLF001


def independence_text(result: Result) -> str:
    """What a time series' p-value would be for independent rows; empty for other results."""
    if not isinstance(result, PvalueResult) or not order_is_known(result):
        return ""
    floor = 1 / (result.settings["n_null"] + 1)
    return Finding.IF_INDEPENDENT(pvalue=format_pvalue(result.independent_pvalue, floor))
