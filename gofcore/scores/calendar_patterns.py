"""Plain weekly and yearly patterns in dated rows.

The serial null keeps such a cycle, as Gaussian series have them too. So the p-value may say
nothing of it, though it is the first thing that the data's owner should hear.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import betainc

from gofcore.base.arrays import Array
from gofcore.data.calendar import calendar_columns, label_times
from gofcore.scores.design import orthonormal_span, variable
from gofcore.scores.whitened import Scores
from gofcore.wording.cautions import Caution
from gofcore.wording.findings import Finding

_PLAIN = 0.5  # the share of one direction's variance that the days explain
_CHANCE = 0.001
_MOSTLY = 0.8  # of that share
_ROWS_A_SCORE = 10
_FEWEST_YEARS = 3.9  # four, less the last month


@dataclass(frozen=True, eq=False)
class WeeklyPattern:
    """The calendar's factor that makes the pattern; and each row's level, date and score."""

    factor: str  # "weekend" or "weekday"
    levels: tuple[str, ...]
    times: Array
    scores: Array

    @property
    def finding(self) -> str:
        return Finding.WEEKENDS_DIFFER() if self.factor == "weekend" else Finding.WEEKDAYS_DIFFER()


def _plainly_explained(scores: Scores, columns: Array) -> tuple[float, Array]:
    """The largest share of a leading direction's variance that columns explain, and its scores.

    The share is 0 unless it is plain.
    """
    k, span = min(scores.k, max(1, scores.n // _ROWS_A_SCORE)), orthonormal_span(columns)
    _, correlations, axes = np.linalg.svd(span.T @ scores.z[:, :k] / np.sqrt(scores.n))
    # Pillai's trace over its largest value has nearly a beta law.
    rank, freedom = len(correlations), k * span.shape[1]
    spare = rank * (scores.n - 1) - freedom
    chance = betainc(spare / 2, freedom / 2, max(0, 1 - (correlations**2).sum() / rank))
    share = float(correlations[0] ** 2)
    is_plain = share >= _PLAIN and chance < _CHANCE
    y = scores.z[:, :k] @ axes[0]
    higher = np.copysign(1, (scores.shapes(y) / scores.scales) @ scores.weights)
    return share if is_plain else 0.0, higher * y


def weekly_pattern(scores: Scores) -> WeeklyPattern | None:
    """The pattern in ordered scores, if the day of the week explains half of some direction."""
    if (times := label_times(scores.data)) is None:
        return None
    calendar = calendar_columns(scores.data)
    found = {
        factor: _plainly_explained(scores, variable(scores.data, factor).columns)
        for factor in ("weekend", "weekday")
        if factor in calendar
    }
    most = max((share for share, _ in found.values()), default=0)
    for factor, (share, y) in found.items():
        if share >= _MOSTLY * most > 0:
            return WeeklyPattern(factor, tuple(calendar[factor]), times, y)
    return None


def few_years_warning(scores: Scores) -> tuple[str, ...]:
    """A warning if ordered scores have plain seasons, too few for the serial null to learn."""
    if (times := label_times(scores.data)) is None:
        return ()
    years = (times - times.min()) / np.timedelta64(1, "D") / 365.25
    wave = np.column_stack([np.cos(2 * np.pi * years), np.sin(2 * np.pi * years)])
    if not 1 <= years.max() < _FEWEST_YEARS or np.ptp(wave, axis=0).min() < 1:
        return ()
    said = Caution.FEW_YEARS(noun=scores.data.noun)
    return (said,) if _plainly_explained(scores, wave)[0] else ()
