"""The sentences for a paper's methods section."""

from collections.abc import Iterable

from gofcore.wording.cautions import Caution
from gofcore.wording.notes import Note
from gofcore.wording.remarks import Remark, Template

_NO_PREPARATION = (Note.GRID_SORTED, Note.REMEDY)


class Methods(Template):
    """A part of the methods."""

    PREPARED = "We {steps}."
    IMPUTED = "imputed missing values by random draws from a Gaussian model"
    INTERPOLATED = "interpolated missing values linearly"
    EMPTY_ROWS = "left out observations with too few values"
    ROWS_WITHOUT_DESIGN = "left out observations whose covariates were missing"
    COUNTERS = "left out a column that numbered the rows"
    MODELLED = "estimated each curve's scores from its own times by a Gaussian model"
    SMOOTHED = "smoothed each curve by {count} cubic B-splines"
    TESTED = """We tested the {n:count {noun}}{adjusted} for Gaussianity by projection pursuit on
        {scores}. We used the extension in gofcore {version} of the test of Kolkiewicz, Rice and Xie
        (2021), with {n_null:,} Monte Carlo samples{dependence:if  allowing for |}{dependence}."""
    ADJUSTED = ", as residuals from a linear model in {terms:list 9},"
    COLUMNS = "the variables themselves (k = {k})"
    PRINCIPAL = "their first {k:count principal component} (k = {k})"
    COEFFICIENTS = "their first {k} {basis} coefficients (k = {k})"
    RESULT = """Gaussianity was {evidence:if |not }rejected
        ({pvalue}){independent:if ; assuming independence gave |}{independent}."""
    CAUSE = "In an exploratory analysis, {cause} accounted for {share:.0%} of the departure."


def preparation(notes: Iterable[str], warnings: Iterable[str], smooth: int | None) -> str:
    """What was done to a sample before the test, in a sentence; empty if nothing was."""
    steps = [
        note[0].lower() + note[1:].removesuffix(".")
        for note in notes
        if isinstance(note, Remark) and isinstance(note.kind, Note)
        if note.kind not in _NO_PREPARATION
    ]
    done = {
        Caution.EMPTY_ROWS: Methods.EMPTY_ROWS,
        Caution.ROWS_WITHOUT_DESIGN: Methods.ROWS_WITHOUT_DESIGN,
        Caution.COUNTERS: Methods.COUNTERS,
        Caution.GAPS_DRAWN: Methods.IMPUTED,
        Caution.GAPS_INTERPOLATED: Methods.INTERPOLATED,
        Caution.MODELLED: Methods.MODELLED,
    }
    steps += [said() for caution, said in done.items() if caution.among(warnings)]
    steps += [Methods.SMOOTHED(count=smooth)] if smooth else []
    listed = " and ".join(filter(None, [", ".join(steps[:-1]), *steps[-1:]]))
    return Methods.PREPARED(steps=listed) if steps else ""
