"""The words for the check of new observations."""

from gofcore.wording.remarks import Template


class Screened(Template):
    """A part of its summary, a note or a warning."""

    ONE_UNLIKE = "The new {noun} is unlike the reference ({pvalue}): {description}."
    ONE_ALIKE = "There is no evidence that the new {noun} is unlike the reference ({pvalue})."
    SOME = """{count:,} of the {total:,} new {noun}s {several:if are|is} unlike the reference
        ({many:if the most extreme: |}{names:list 3})."""
    NONE = "There is no evidence that any of the {total:,} new {noun}s is unlike the reference."
    BY_CHANCE = """Even if all were like it, up to {percent:g}% would be flagged by chance: here
        about {count:.{digits}f}."""
    FALSE_DISCOVERIES = "On average at most {percent:g}% of such flags are false alarms."
    OUT_OF_REACH = """A reference of {count:count {noun}} is too small to flag anything at the
        {percent:g}% level: that takes {needed:,}. Use more, or a higher level."""
    BEYOND_ALL = "{names:list} {several:if lie|lies} farther out than all of the reference."
    SMALLEST = "A reference of {count:count {noun}} can give no p-value below {pvalue:.2g}."
    FEW_GO_UNSEEN = """So at this false discovery rate, no fewer than {count:,} can be flagged at
        once."""
    IN_THE_REFERENCE = "The reference itself: {finding}"
    DIFFUSE = "small departures all along the curve, the largest {place}"
    OUTLIERS = """The reference has {count:count gross outlier} ({names:list}), which can hide new
        {noun}s that are odd in a like way. Unless {several:if they are|it is} acceptable, drop
        {several:if them|it} from the reference."""
    SERIAL = """Neighbouring {noun}s of the reference are alike, as in a time series or with
        replicates. Then a mere drift gets flagged, and false alarms can pass the level."""
    OTHERWISE_PREPARED = """The reference and the new data were not prepared together, so they may
        differ for that reason alone. Give both as they were read, and the preparation as steps."""
    GAPS = """{count:count new {noun}} with gaps {several:if were|was} compared with the reference
        only where {several:if they have|it has} values."""
    GAPS_FILLED = """The step {step} needs whole curves, so gaps were interpolated in {names:list}.
        That alone can get a new curve flagged."""
    INTERPOLATED = """The new curves have another grid, and were interpolated onto the
        reference's. That changes their finest detail, so the p-values are approximate."""
    UNUSED = "Not compared, for the reference lacks {several:if them|it}: {names:list}."
    UNUSED_POINTS = "{count:count point} that the reference lacks"
    PREPARED = "The new data were prepared as the reference was, with the values fitted to it."
    NOT_ADJUSTED = "The check compares whole observations, and does not allow for {terms:list}."
    NOT_IN_THE_TOUR = """The tour shows residuals, so the new {noun}s are not in it."""
