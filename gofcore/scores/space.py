"""From curves or a table to scores: checks, centring, the basis and the rank."""

from collections.abc import Iterator
from contextlib import nullcontext, suppress
from dataclasses import replace
from typing import Any

import numpy as np

from gofcore.base.arrays import Array, positive_peak
from gofcore.base.cache import once
from gofcore.base.errors import InputError, check_choice, check_count
from gofcore.base.jit import one_blas_thread
from gofcore.base.whitening import whitening
from gofcore.data.bases import BASES, basis_functions, project
from gofcore.data.gaps import leave_out, usable_rows, without_empty_rows
from gofcore.data.sample import Sample
from gofcore.scores.completion import GAPS, Completed, completed
from gofcore.scores.design import Design, design_of
from gofcore.scores.diagnostics import counters, duplicates, rounding, rounding_error
from gofcore.scores.dimensions import FAINT, Candidates, Dimensions, independent, triangle
from gofcore.scores.extremes import ordinary_sum_of_squares, with_gross_values_capped
from gofcore.scores.options import ScoreOptions
from gofcore.scores.own_times import MOST_SCORES
from gofcore.scores.whitened import Scores
from gofcore.wording.cautions import Caution
from gofcore.wording.phrases import counted

DEFAULT_K = 21
_DEFAULTS = ScoreOptions()
_SMALL = 200_000  # values; below this, BLAS threads cost more than they give
SPARE_ROWS = 5  # a test needs n >= k + 5
_RANK_TOLERANCE = 1e-7  # of the total standard deviation
_MOST_FAINT = 1e-3  # of the total variance, however few digits the values have
# As more values are missing, the default k falls to the most that curves at their own times get.
_K_BY_SHARE_DRAWN = (0.25, 0.5), (DEFAULT_K, MOST_SCORES)
_ROUNDING = 16 * np.finfo(float).eps


def _centre(data: Sample, design: Design | None) -> Array:
    """Residuals, exactly 0 in a column that varies only by floating-point rounding."""
    centred = data.matrix - data.matrix[0]
    centred -= centred.mean(axis=0)
    rounding = _ROUNDING * np.abs(data.matrix).max(axis=0)
    if design is not None:
        rounding += 1e-10 * np.abs(centred).max(axis=0)
        centred -= design.basis @ (design.basis.T @ centred)
    constant = np.abs(centred).max(axis=0) <= rounding
    if constant.all():
        after = "" if design is None else " once adjusted"
        raise InputError(f"All {data.noun}s are the same{after}, so there is nothing to test.")
    centred[:, constant] = 0
    return centred


def _without_counters(done: Completed, found: list[int]) -> Completed:
    """With any column that numbers the rows made constant. It would pass for a time series."""
    if not found:
        return done
    values, names = done.data.matrix.copy(), tuple(done.data.axis.names[j] for j in found)
    values[:, found] = values[:, found].mean(axis=0)
    data = done.data.with_values(values).with_remarks(warnings=[Caution.COUNTERS(columns=names)])
    return replace(done, data=data, left_out=done.left_out + names)


class ScoreSpace:
    """A sample with its gaps filled and its mean removed, from which any basis takes scores."""

    def __init__(
        self, given: Sample, smooth: int | None, design: Design | None, gaps: str, seed: int = 0
    ) -> None:
        data, self.rows = given, np.arange(len(given))
        if design is not None:
            data = leave_out(
                data, design.known, Caution.ROWS_WITHOUT_DESIGN, terms=" or ".join(design.terms)
            )
            self.rows = self.rows[design.known]
        self.rows = self.rows[usable_rows(data)]
        data = without_empty_rows(data)
        self.design = design = design and design.take(self.rows)
        self.effective_n = _effective_size(data, design)
        done = _without_counters(completed(data, gaps, design, seed), counters(data))
        self.data, self.smooth, self.rank = with_gross_values_capped(done.data), smooth, done.rank
        self._completed, observed = done, data
        self.warnings = (*self.data.warnings, *duplicates(self.data), *rounding(data))
        self.warnings += () if design is None else design.warnings
        data = self.data
        self.centred = _centre(data, design)
        self.scales = data.axis.scales(self.centred)
        if not 1e-100 < self.scales.min() <= self.scales.max() < 1e100:
            raise InputError(
                "The values vary by more than 1e100 or less than 1e-100, where their squares "
                "cannot be computed. Check for a corrupt value, or change the unit."
            )
        self.weights = data.axis.weights
        scaled = self.centred / self.scales
        varying = self.centred.any(axis=0)
        noise = (_ROUNDING * np.abs(data.matrix).max(axis=0) / self.scales)[varying].max()
        spread = np.sqrt((scaled**2 @ self.weights).sum())
        self._rounding = max(_RANK_TOLERANCE * spread, noise * np.sqrt(len(data)))
        # Under a design, one gross value enters the residuals of its whole level.
        either = [scaled] if design is None else [scaled, data.matrix / self.scales]
        ordinary = np.sqrt(min(ordinary_sum_of_squares(x, self.weights) for x in either))
        error = rounding_error(observed, self.scales) if data.is_curves else 0
        self._faint_share = float(
            np.clip((error / ordinary) ** 2 if ordinary else 0, FAINT, _MOST_FAINT)
        )
        self._faint = np.sqrt(self._faint_share) * ordinary
        self.tolerance = max(self._rounding, done.resolution * ordinary)
        self._principal: tuple[Array, Array] | None = None

    def smoothed(self, rows: Array) -> Array:
        if self.smooth is None:
            return rows
        grid = self.data.axis.points
        splines = basis_functions("bspline", grid, self.smooth)
        lines = rows.reshape(-1, len(grid))
        return project(lines, splines, self.weights[: len(grid)]).reshape(rows.shape)

    def principal(self) -> tuple[Array, Array]:
        """The variance shares and the functions of all principal components that are not zero."""
        if self._principal is None:
            root = np.sqrt(self.weights)
            rows = self.smoothed(self.centred / self.scales) * root
            if rows.shape[0] > rows.shape[1]:
                rows = triangle(rows)
            _, sizes, axes = np.linalg.svd(rows, full_matrices=False)
            functions = axes[sizes > self.tolerance] / root
            shares = sizes[: len(functions)] ** 2 / (sizes**2).sum()
            self._principal = shares, functions * positive_peak(functions)
        return self._principal

    def functions(self, basis: str, k: int) -> tuple[Array, str]:
        """The first k basis functions, and the name of the basis that was really used."""
        m = len(self.weights)
        if self.data.is_table and k >= m:
            return np.eye(m), "columns"
        if self.data.is_table or basis == "fpca":
            return self.principal()[1][:k], "fpca"
        grid, units = self.data.axis.points, self.data.axis.n_units
        size = min(k, m) if basis == "bspline" else k  # more splines than points add nothing
        functions = np.zeros((size, units, len(grid)))
        for j in range(min(units, size)):  # the variables take turns
            functions[j::units, j] = basis_functions(basis, grid, len(functions[j::units]))
        return self.smoothed(functions.reshape(size, m)), basis

    def _candidates(self, basis: str, k: int) -> Candidates:
        functions, basis = self.functions(basis, k)
        columns = self.centred @ (functions / self.scales * self.weights).T
        kept = independent(columns, self.tolerance) if len(functions) else []
        unit = functions[kept] * np.sqrt(self.weights)
        clear = independent(columns[:, kept], self._faint, unit) if kept else []
        return Candidates(basis, functions, columns, kept, [kept[j] for j in clear])

    def scores(self, basis: str, k: int, default_k: bool = False) -> Scores:
        """Scores in at most k dimensions, with a notice if there are fewer.

        If k is only the default, directions with a negligible share of the variance are left out.
        """
        found = self._candidates(basis, k)
        if not found.independent:
            raise InputError(
                f"The {self.data.noun}s do not vary along the first {counted(k, 'function')} "
                f"of the {found.basis} basis. Raise k, or choose another basis."
            )
        leave_out_faint = bool(default_k and found.n_faint and found.clear)
        if leave_out_faint and found.basis == "bspline":
            # Leaving splines out would leave stretches of the curves out, so take wider ones.
            fewer = (self._candidates(basis, size) for size in range(len(found.clear), k + 1))
            found = max(fewer, key=lambda each: len(each.clear))
        basis, columns, filters = found.basis, found.columns, found.functions / self.scales
        kept = found.clear if leave_out_faint else found.independent
        chosen = Dimensions(
            sample=self._completed,
            effective_n=self.effective_n,
            basis=basis,
            asked=self._usual_k if default_k else k,
            tried=k,
            kept=kept,
            faint_share=self._faint_share,
            left_out_faint=leave_out_faint,
            n_faint_kept=0 if leave_out_faint else found.n_faint,
            filling_shows=self.tolerance > self._rounding,
        )
        white = whitening(columns[:, kept].T)
        nested = basis not in ("bspline", "columns")
        return Scores(
            self.data,
            self.rows,
            self.design,
            self.centred,
            self.scales,
            self.weights,
            white.frame.T,
            white.mixing @ filters[kept],
            columns[:, kept],
            basis,
            self.smooth,
            nested,
            chosen.notices,
            self.warnings,
            default_k,
        )

    @property
    def _usual_k(self) -> int:
        return min(DEFAULT_K, self.effective_n // 4, self.rank or len(self.weights))

    def dimension(self, k: int | None) -> int:
        """The k asked for, or the default, if the sample is large enough for it."""
        n, data = self.effective_n, self.data
        if k is None:
            return min(
                self._usual_k, round(np.interp(self._completed.share_drawn, *_K_BY_SHARE_DRAWN))
            )
        if check_count("k", k) > n - SPARE_ROWS:
            spent = len(data) - n
            design = f", less {spent} for the design" if spent else ""
            raise InputError(
                f"k = {k} is too large for {counted(len(data), data.noun)}{design}: a test needs "
                f"n ≥ k + {SPARE_ROWS}. Use k = {n - SPARE_ROWS} at most; "
                f"{min(DEFAULT_K, n // 4)} is safer."
            )
        return int(k)


def _effective_size(data: Sample, design: Design | None) -> int:
    """The effective sample size n - p + 1 under a design of p columns."""
    n = len(data)
    if n <= SPARE_ROWS:
        raise InputError(
            f"Too few {data.noun}s: there {'is' if n == 1 else 'are'} {n}, and a test needs at "
            f"least {SPARE_ROWS + 1}. If rows and columns are swapped, change the layout."
        )
    spent = 0 if design is None else design.basis.shape[1]
    if design is not None and n - spent <= SPARE_ROWS:
        raise InputError(
            f"Adjusting for {design.description} leaves {n - spent - 1} degrees of freedom of "
            f"{counted(n, data.noun)}, and a test needs at least {SPARE_ROWS}. Adjust for less, "
            "or use a factor with fewer levels."
        )
    return n - spent


def has_draws(data: Sample, options: ScoreOptions) -> bool:
    """Whether the sample's scores depend on the seed."""
    return options.gaps == "draw" and bool(data.history or not data.is_whole)


def _fitted_space(
    data: Sample, smooth: int | None, design: Design | None, gaps: str, seed: int
) -> ScoreSpace:
    with one_blas_thread() if data.matrix.size < _SMALL else nullcontext():
        return ScoreSpace(data, smooth, design, gaps, seed)


def space_of(data: Sample, options: ScoreOptions = _DEFAULTS) -> ScoreSpace:
    """The sample's `ScoreSpace`. It is costly, so an analysis fits it once."""
    smooth, gaps = options.smooth, check_choice("gaps", options.gaps, GAPS)
    if smooth is not None:
        if data.is_table:
            raise InputError("Smoothing applies to curves, not to a table. Leave smooth out.")
        smooth = check_count("smooth (the number of B-splines)", smooth, 2, len(data.axis.points))
    design, seed = design_of(data, options.adjust), options.rng if has_draws(data, options) else 0
    return once(_fitted_space, data, smooth, design, gaps, seed)


def other_draws(data: Sample, options: ScoreOptions, count: int) -> Iterator[Array]:
    """The centred values under further draws of the gaps."""
    design = design_of(data, options.adjust)
    for seed in range(options.rng + 1, options.rng + 1 + count):
        with suppress(InputError):  # a step may refuse a draw, as a logarithm does one below 0
            yield _fitted_space(data, None, design, options.gaps, seed).centred


def whitened_scores(data: Sample, options: ScoreOptions = _DEFAULTS) -> Scores:
    """The whitened scores of a sample under these options."""
    check_choice("basis", options.basis, BASES)
    space = space_of(data, options)
    scores = space.scores(options.basis, space.dimension(options.k), options.k is None)
    if data.is_table and options.basis != "fpca":
        unused = Caution.BASIS_UNUSED(basis=options.basis)
        return replace(scores, notices=(*scores.notices, unused))
    return scores


def scores_within(scores: Scores, rows: Array) -> Scores:
    """Scores of the same kind, fitted to some of the rows alone. Gaps stay as they were drawn."""
    some = replace(scores.data.take(rows), filled=np.zeros(len(rows)), history=None)
    space = ScoreSpace(some, scores.smooth, scores.design and scores.design.take(rows), "draw")
    k = len(scores.weights) if scores.basis == "columns" else scores.k
    basis = "fpca" if scores.basis == "columns" else scores.basis
    return space.scores(basis, min(k, space.effective_n - SPARE_ROWS), scores.default_k)


def describe_basis(data: Sample, options: ScoreOptions) -> tuple[float, Array]:
    """The share of the variance that a basis captures, and its first few functions."""
    scores = whitened_scores(data, options)
    return scores.captured(), space_of(data, options).functions(options.basis, scores.k)[0][:5]


def residuals_of(data: Sample, options: ScoreOptions) -> Sample:
    """The residuals that are tested, as a sample."""
    space = space_of(data, options)
    return space.data.on_grid(space.centred).retitled("Residual of {}")


def dimension_range(data: Sample, adjust: Any = None) -> tuple[int, int]:
    """The default k and the largest. Only curves at their own times must be fitted for it."""
    usable, design = usable_rows(data), design_of(data, adjust)
    n = int(usable.sum())
    if design is not None and (usable & design.known).any():
        usable &= design.known
        n = int(usable.sum()) - design.take(usable).basis.shape[1]
    rank = space_of(data, ScoreOptions(adjust=adjust)).rank if data.at_own_times else None
    largest = max(1, min(n - SPARE_ROWS, rank or data.matrix.shape[1]))
    return max(1, min(DEFAULT_K, n // 4, largest)), largest


def is_small(data: Sample) -> bool:
    """Whether its scores take only a moment."""
    return data.matrix.size <= _SMALL


def tested_dimension(data: Sample, options: ScoreOptions) -> int:
    """The k that the tests really search, which may be below the one asked for."""
    return whitened_scores(data, options).k


def with_observed_values(data: Sample, scores: Scores) -> Array:
    """The tested rows with their gaps filled, and every value that was observed as it came.

    The tests may have capped, moved or interpolated a few of those.
    """
    if data.history or data.at_own_times:  # its values were interpolated, or lie at other times
        return scores.data.matrix
    given = data.matrix[scores.rows]
    return np.where(np.isnan(given), scores.data.matrix, given)


def tested_sample(data: Sample, options: ScoreOptions) -> Sample:
    """The rows that the tests use, with their gaps filled."""
    return space_of(data, options).data
