"""``screen``: which new observations are unlike a reference sample."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.cache import one_analysis
from gofcore.base.errors import InputError, check_level
from gofcore.base.jit import one_blas_thread
from gofcore.data.columns import as_column
from gofcore.data.convert import as_sample
from gofcore.data.frames import as_pandas, is_frame
from gofcore.data.gaps import without_empty_rows
from gofcore.data.preparation import PreparationStep, apply_steps, are_for_spectra, listed_steps
from gofcore.data.sample import Sample
from gofcore.data.selection import name_rows
from gofcore.montecarlo import Progress
from gofcore.montecarlo.setup import set_up
from gofcore.scores.diagnostics import counters
from gofcore.scores.space import with_observed_values
from gofcore.screening.descriptions import Describer, gross_outliers
from gofcore.screening.distances import Calibration
from gofcore.screening.matching import as_new_sample
from gofcore.screening.preparing import prepared_apart, prepared_like
from gofcore.screening.result import ROW, Screening
from gofcore.wording.cautions import Caution
from gofcore.wording.reading import ReadDoubt, ReadNote
from gofcore.wording.screening import Screened
from gofcore.workspace.archive import SavedAnalysis, as_read

_BESIDE_THE_POINT = (ReadDoubt.ONE_CURVE, Caution.POWER_FITTED)


def _adjusted(pvalues: Array) -> Array:
    from scipy.stats import false_discovery_control  # slow to import

    return np.atleast_1d(false_discovery_control(pvalues))


def _remarks(new: Sample, reference: Sample, far: Array, is_serial: bool) -> dict[str, Any]:
    noun = reference.noun
    notes = [
        x for x in (*reference.notes, *new.notes) if isinstance(getattr(x, "kind", None), Screened)
    ]
    notes += [x for x in new.notes if ReadNote.CELLS.among([x]) or ReadNote.WHERE.among([x])]
    if count := int(np.isnan(new.matrix).any(axis=1).sum()):
        notes.append(Screened.GAPS(count=count, noun=noun, several=count > 1))
    warnings = [*without_empty_rows(reference).warnings, *new.warnings]
    warnings = [x for x in warnings if not any(kind.among([x]) for kind in _BESIDE_THE_POINT)]
    if len(far):
        names = name_rows(reference, far, 5)
        warnings += [Screened.OUTLIERS(names=names, noun=noun, several=len(far) > 1)]
    if counting := counters(reference):
        warnings += [Caution.COUNTERS(columns=[reference.axis.names[j] for j in counting])]
    warnings += [Screened.SERIAL(noun=noun)] if is_serial else []
    return {"notes": tuple(dict.fromkeys(notes)), "warnings": tuple(dict.fromkeys(warnings))}


def _compared(
    new: Sample, reference: Sample, level: float, fdr: float | None, progress: Progress | None
) -> Screening:
    """Both are prepared, and on one axis."""
    try:
        setup = set_up(replace(reference, history=None), {})
    except InputError as error:
        raise InputError(f"The reference cannot be used. {error}") from None
    scores, limit = setup.scores, fdr or level
    values = with_observed_values(setup.given, scores)
    used = ~np.isin(np.arange(values.shape[1]), counters(reference))
    calibration = Calibration(values, reference.axis, used, progress)
    each, ratios = calibration.compare(new.matrix, limit)
    pvalues = np.minimum(1, len(each) * each.min(axis=0))
    adjusted = _adjusted(pvalues)
    flagged = (adjusted if fdr else pvalues) <= limit * (1 + 1e-9)
    passed = flagged & (len(each) * each <= limit * (1 + 1e-9))
    within, outside = passed[0], passed[1:].any(axis=0)
    words = Describer(calibration, scores)
    far = scores.rows[gross_outliers(calibration, scores)]
    remarks = _remarks(new, reference, far, bool(setup.choice.allows_for))
    return Screening(
        labels=tuple(new.labels),
        pvalues=pvalues,
        flagged=flagged,
        adjusted_pvalues=adjusted,
        within_ratios=ratios[0],
        outside_ratios=ratios[1:].sum(axis=0),
        kinds=tuple(("", "within", "outside", "both")[j] for j in within + 2 * outside),
        descriptions=tuple(
            (words.within if is_within else words.outside)(row) if flag else ""
            for row, flag, is_within in zip(new.matrix, flagged, within, strict=True)
        ),
        smallest_pvalue=calibration.smallest_pvalue,
        reference_outliers=np.sort([int(reference.covariates[ROW][j]) for j in far]).astype(int),
        settings={
            "n": calibration.n,
            "principal_components": calibration.k,
            "level": None if fdr else level,
            "fdr": fdr,
        },
        _new=new,
        _subspace=calibration.whole,
        _residuals=calibration.some_residuals(),
        _reference=reference,
        **remarks,
    )


def _as_reference(data: Any, steps: list[PreparationStep]) -> Sample:
    """A DataFrame's columns of text, such as ids, are not compared."""
    frame = as_pandas(data)
    texts = frame.select_dtypes(exclude="number").columns if is_frame(frame) else ()
    sample = as_sample(data, set(map(str, texts)), curves=are_for_spectra(steps))
    return sample.with_remarks([Screened.TEXT_COLUMNS(names=[*texts])] if len(texts) else [])


def screen(
    new: Any,
    reference: Any,
    *,
    level: float = 0.05,
    fdr: float | None = None,
    steps: Iterable[PreparationStep] = (),
    progress: Progress | None = None,
) -> Screening:
    """Test each new observation for being unlike a reference sample, whatever its distribution.

    The null hypothesis is that the observation is exchangeable with those of the reference. Its
    distances within and outside the reference's principal components are ranked among those of
    held-out reference rows.

    Parameters
    ----------
    new : Curves, Table, array or DataFrame
        One observation or many. Columns are matched by name, and curves by their grid.
    reference : Curves, Table, array, DataFrame or SavedAnalysis
        The observations that count as normal. What `open_analysis` returns brings its steps.
    level : float, optional
        Flag each observation whose p-value is at most this.
    fdr : float, optional
        Flag instead at this false discovery rate over all the new observations.
    steps : list, optional
        Preparation for both, as in `prepare`. Whatever a step fits, such as the mean spectrum of
        msc, is fitted to the reference alone.
    progress : callable, optional
        Called with the folds done and their number.

    Returns
    -------
    Screening
        With ``pvalues`` and ``flagged``, one for each new observation.

    References
    ----------
    Vovk, V. (2015). Cross-conformal predictors. Annals of Mathematics and Artificial
    Intelligence 74.

    Examples
    --------
    >>> import gofcore as gc
    >>> spectra = gc.load_example("tecator").values
    >>> new = spectra[200:203].copy()
    >>> new[1, 40:44] += 0.05
    >>> gc.screen(new, reference=spectra[:200], steps=["snv"]).flagged
    array([False,  True, False])
    """
    level, fdr = check_level(level), None if fdr is None else check_level(fdr, "fdr")
    listed = listed_steps(() if steps is None else steps)
    terms = ()
    if isinstance(reference, SavedAnalysis):
        listed, terms = [*reference.steps, *listed], reference.settings.get("adjust") or ()
        reference = as_read(reference)
    with one_analysis(), one_blas_thread():
        raw = _as_reference(reference, listed)
        numbered = replace(raw, covariates=raw.covariates | {ROW: as_column(np.arange(len(raw)))})
        given, prepared = as_new_sample(new, raw), apply_steps(numbered, listed)
        if prepared.is_scattered:
            raise InputError(
                "The reference's curves have times of their own, so they cannot be compared point "
                "by point. Put them on one grid, with the step resample or normalise_time."
            )
        notes = [Screened.PREPARED()] if listed else []
        notes += [Screened.NOT_ADJUSTED(terms=terms)] if terms else []
        warnings = [Screened.OTHERWISE_PREPARED()] if prepared_apart(given, raw) else []
        alike = prepared_like(given.with_remarks(notes, warnings), raw, listed)
        return _compared(alike, prepared, level, fdr, progress)
