"""The preparation steps for spectra."""

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError, check_count
from gofcore.data.curve_steps import changed_values, whole_curves
from gofcore.data.sample import Sample
from gofcore.wording.notes import Note

_NEGLIGIBLE = 1e-12
_ORDINALS = ("", "first", "second")


def _centred(curves: Sample, values: Array) -> Array:
    """Each row about its own mean. A flat one has no scale to divide by."""
    flat = np.ptp(values, axis=1) <= _NEGLIGIBLE * np.abs(values).max(axis=1)
    if flat.any():
        raise InputError(
            f"Curve '{curves.labels[flat.argmax()]}' is flat, so it cannot be scaled. Drop it."
        )
    return values - values.mean(axis=1, keepdims=True)


def snv(data: Sample) -> Sample:
    """The standard normal variate (Barnes, Dhanoa and Lister, 1989)."""
    curves = whole_curves(data)
    values = changed_values(
        curves, lambda x: _centred(curves, x) / x.std(axis=1, ddof=1, keepdims=True)
    )
    return curves.with_values(values).retitled("{} after SNV").with_note(Note.SNV())


def msc(data: Sample) -> Sample:
    """Multiplicative scatter correction (Geladi, MacDougall and Martens, 1985)."""
    curves = whole_curves(data)

    def corrected(values: Array) -> Array:
        centred, mean = _centred(curves, values), values[curves.fitted_rows].mean(axis=0)
        shape = mean - mean.mean()
        products = centred @ shape
        unrelated = products <= _NEGLIGIBLE * (centred**2).sum(axis=1)
        if unrelated.any():
            raise InputError(
                f"Curve '{curves.labels[unrelated.argmax()]}' does not rise with the mean curve, "
                "so MSC cannot scale it. Drop it, or use snv."
            )
        return mean.mean() + centred * (shape @ shape / products)[:, None]

    return curves.with_values(changed_values(curves, corrected)).with_note(Note.MSC())


def savgol(data: Sample, window: int = 11, degree: int = 2, derivative: int = 0) -> Sample:
    """The filter of Savitzky and Golay (1964). A derivative is per unit of the grid."""
    from scipy.signal import savgol_filter  # slow to import

    curves = whole_curves(data)
    grid = curves.axis.points
    if check_count("window", window, 3, len(grid)) % 2 == 0:
        raise InputError(f"The window needs a middle point. Make it odd, such as {window - 1}.")
    check_count("degree", degree, 0, min(window - 1, 6))
    check_count("derivative", derivative, 0, min(degree, 2))
    even, step = np.linspace(grid[0], grid[-1], len(grid), retstep=True)
    if np.abs(grid - even).max() > step / 2:  # less may be the rounding of the wavelengths
        raise InputError("This filter needs evenly spaced points. Put the step resample first.")
    values = changed_values(curves, lambda x: savgol_filter(x, window, degree, derivative, step))
    ordinal = _ORDINALS[derivative]
    title = f"{ordinal.capitalize()} derivative of {{}}" if derivative else "{}"
    note = Note.SAVGOL(derivative=ordinal, window=window, degree=degree)
    return curves.with_values(values).retitled(title).with_note(note)
