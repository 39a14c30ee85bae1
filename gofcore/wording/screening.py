"""The words for the check of new observations."""

from gofcore.wording.remarks import Template


class Screened(Template):
    """A part of its summary, a note or a warning."""

    ONE_UNLIKE = "The new {noun} is unlike the reference ({pvalue}): {description}."
    ONE_ALIKE = "There is no evidence that the new {noun} is unlike the reference ({pvalue})."
    SOME = """{count:,} of the {total:,} new {noun}s {several:if are|is} unlike the reference
        ({many:if the most extreme: |}{names})."""
    NONE = "There is no evidence that any of the {total:,} new {noun}s is unlike the reference."
    NONE_IN_THE_BATCH = """None of the {total:,} new {noun}s can be flagged at a false discovery
        rate of {percent:g}%."""
    BY_CHANCE = """Even if all were like it, up to {percent:g}% would be flagged by chance: here
        about {count:.{digits}f}."""
    FALSE_DISCOVERIES = "Expect up to about {percent:g}% of these flags to be false alarms."
    OUT_OF_REACH = """A reference of {count:count {noun}} is too small to flag anything at the
        {percent:g}% level: that takes {needed:,}. Use more, or a higher level."""
    BEYOND_ALL = "But {names} {several:if lie|lies} farther out than all of the reference."
    SMALLEST = "A reference of {count:count {noun}} can give nothing below {pvalue}."
    FEW_GO_UNSEEN = "So this rate flags nothing unless at least {count:,} are odd."
    IN_THE_REFERENCE = "The reference itself: {finding}"
    DIFFUSE = "small departures all along the curve, the largest {place}"
    OUTLIERS = """In the reference, {names} {several:if lie|lies} far out by this check's distances,
        and can hide new {noun}s with the same fault. Drop {several:if them|it} unless
        {several:if they are|it is} sound."""
    SERIAL = """Neighbouring {noun}s of the reference are alike, as in a time series or with
        replicates. Then a mere drift gets flagged, and there may be more false alarms."""
    OTHERWISE_PREPARED = """The reference and the new data were not prepared together, so they may
        differ for that reason alone. Give both as they were read, and the preparation as steps."""
    GAPS = """{count:count new {noun}} with gaps {several:if were|was} compared with the reference
        only where {several:if they have|it has} values."""
    GAPS_FILLED = """The step {step} needs whole curves, so gaps were interpolated in {names:list}.
        That alone can get a new curve flagged."""
    INTERPOLATED = """The new curves have another grid, and were interpolated onto the
        reference's. That changes their finest detail, so the p-values are approximate."""
    UNUSED = "Not compared, as not among the reference's values: {names:list}."
    TEXT_COLUMNS = "Not compared, as they hold no numbers: {names:list}."
    UNUSED_POINTS = "Not compared: {count:count point} that the reference lacks."
    FOLLOWING = "The new rows were taken to follow the reference's last, in their order."
    PREPARED = "The new data were prepared as the reference was, with the values fitted to it."
    NOT_ADJUSTED = "The check compares whole observations, and does not allow for {terms:list}."
    NOT_IN_THE_TOUR = """The tour shows residuals, so the new {noun}s are not in it."""
