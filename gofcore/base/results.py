"""What all results have in common."""

import math
from dataclasses import dataclass, field, fields, is_dataclass
from typing import Any

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.wording import format_pvalue

RESULT_FORMAT = 1


def to_plain(value: Any) -> Any:
    """Numbers, text, lists and dicts only, so that it is valid JSON. NaN becomes None."""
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


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Result:
    """The outcome of an analysis, with the settings that gave it and its warnings."""

    settings: dict[str, Any] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()

    def summary(self) -> str:
        """The finding in one plain sentence."""
        raise NotImplementedError

    def _details(self) -> list[str]:
        return []

    def _simulated(self, pvalue: float) -> str:
        """One of this result's Monte Carlo p-values, as text."""
        return format_pvalue(pvalue, 1 / (self.settings["n_null"] + 1))

    def to_dict(self) -> dict[str, Any]:
        """Everything in the result as plain JSON-ready values."""
        kind = type(self).__name__
        return {"format": RESULT_FORMAT, "type": kind, "summary": self.summary(), **to_plain(self)}

    def __repr__(self) -> str:
        shown = [f"{key}={value}" for key, value in self.settings.items() if value is not None]
        lines = [*self._details(), "settings: " + ", ".join(shown)]
        lines += [f"warning: {warning}" for warning in self.warnings]
        return "\n  ".join([self.summary(), *lines])


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class HypothesisResult(Result):
    """The outcome of any test."""

    test: str
    hypothesis: str
    statistic: float
    pvalue: float
    n_null: int
    null_distribution: Array

    @property
    def pvalue_floor(self) -> float:
        """The smallest p-value that this many null replicates can give."""
        return 1 / (self.n_null + 1)

    @property
    def pvalue_error(self) -> float:
        """The Monte Carlo standard error of the p-value."""
        return math.sqrt(self.pvalue * (1 - self.pvalue) / self.n_null)

    @property
    def pvalue_text(self) -> str:
        return format_pvalue(self.pvalue, self.pvalue_floor)

    def summary(self, level: float = 0.05) -> str:
        lead = "Evidence" if self.pvalue <= level else "No evidence"
        return (
            f"{lead} against {self.hypothesis} at the {level * 100:g}% level ({self.pvalue_text})."
        )

    def _details(self) -> list[str]:
        return [f"{self.test}; Monte Carlo error of p: {self.pvalue_error:.1g}"]

    def to_dict(self) -> dict[str, Any]:
        return {**super().to_dict(), "pvalue_error": self.pvalue_error}
