"""The summaries of the tests and the pursuits."""

from gofcore.wording.remarks import Template


class Finding(Template):
    """A sentence of a test's summary."""

    WEEKDAYS_DIFFER = "The days of the week differ clearly."
    WEEKENDS_DIFFER = "Weekends differ clearly from the other days."
    LIMIT_LAW = "The limit law gives {pvalue}."
    DEPENDS_ON_DIRECTIONS = "depends on the directions drawn; rng={seed} repeats them"
    OTHER_NOISE = """Other draws of the added noise give p from {low:.2g} to {high:.2g} (nine in
        ten). The parametric bootstrap, which adds none, gives {bootstrap}."""
    REGRESSION = """The regression on {count:count projection} explains from {least:.0%} to
        {most:.0%} of a column's variance."""
    CONE = """With {confidence:.0%} confidence, the scores found have a correlation of at least
        {correlation:.3f} with those along the true direction ({radius:.0f}° between the scores).
        The weights themselves can be further off."""
    LARGEST_MOMENT = """largest {name} = {statistic:.4g} ({scaled_statistic:.4g} on the paper's
        scale), {pvalue}"""
    OUT_OF_REACH = """The {percent:g}% level cannot be reached with n_null={n_null}, so there is no
        verdict. Use n_null={needed} or more."""
    TEST = """{evidence:if Evidence|No evidence} against {hypothesis} at the {percent:g}% level
        ({pvalue})."""
    MONTE_CARLO_ERROR = "{test}; Monte Carlo error of p: {error:.1g}"
    IF_INDEPENDENT = "Ignoring that correlation would give {pvalue}."
    TURNS_ON_ORDER = """This allows for correlation between neighbouring rows. If they are in
        fact independent, there is {evidence:if |no }evidence ({pvalue})."""
    VERDICT = """Evidence against Gaussianity ({pvalue}):
        {shown}{leaders:if , mainly because of |}{leaders}."""
    WEEKLY_CYCLE = """{pattern} A Gaussian time series can have such a cycle ({pvalue}), so allow
        for {factor} and test again."""
    OTHER_DRAWS = """But other imputations of the missing values give p from {least:.2g} to
        {most:.2g}."""
    NO_K = """No evidence against Gaussianity, looking at all k from {first} to {last} together
        (adjusted {pvalue})."""
    FIRST_K = """Evidence against Gaussianity first appears at k = {k} (adjusted {pvalue} for all k
        from {first} to {last})."""
    STRONGEST_K = """The evidence is strongest at k = {k}, where the statistic is {strength:.1f}
        times what Gaussian samples seldom pass."""
    RISES = "It rises most at k = {steps:list}."
    SHARED_LEVEL = "Each of {count} groups is tested at a share of the level. {problem}"
    WITHIN_SOME_GROUPS = """Evidence against Gaussianity within {names:list} (Holm-adjusted
        {pvalue})."""
    WITHIN_NO_GROUP = """No evidence against Gaussianity within {count:count group} (Holm-adjusted
        {pvalue})."""
    NOTHING_LEFT = """Every dimension searched (k = {count}, {share:.1%} of the variance) became a
        component, so no Gaussian part is left among them."""
    REMOVED = "{count:count component} removed."
    REST = "there is {evidence:if still|no} evidence against Gaussianity ({pvalue})"
    IN_THE_REST = "In the rest {rest}."
    NONE_REMOVED = "No component was removed: {rest}."
    COMPONENTS = """{count:,} {tested:if non-Gaussian |}{several:if components hold|component holds}
        {share:.1%} of the variance; in the rest {rest}."""
    BY_HAND = """{count:count component}{mixed:if , {by_hand} of them|} taken by
        hand{mixed:if ,|} {several:if hold|holds} {share:.1%} of the variance; in the rest
        {rest}."""
    COMPONENT = """{number}. {kind}, {pvalue}, {share:.1%} of the
        variance{leaders:if , mainly because of |}{leaders}"""
    GIVEN_COMPONENT = """{number}. by hand: skewness {skewness:z.2f}, excess kurtosis
        {kurtosis:z.2f}, {share:.1%} of the variance; all that was left before it gave {pvalue}"""
    TOUR_OF_REST = "The cloud shows what is left without {count:count direction} taken by hand."
    NOT_IN_THE_TOUR = """The direction that you opened is not among the views: most of it was taken
        out, or lies beyond the k dimensions."""
    SHOWING = "Showing {count:count direction}."
    FITS = "No evidence against the {law} reference in any direction ({pvalue})."
    FITS_BUT_SHOWING = """No evidence against the {law} reference in any direction ({pvalue});
        showing {count:count direction} anyway."""
    DEPARTS = "The data depart from the {law} reference ({pvalue})."
    DEPARTS_AS_ASKED = """The data depart from the {law} reference ({pvalue});
        {count:count direction} asked for."""
    DEPARTS_ALONG = """The data depart from the {law} reference along {count:count direction}
        ({pvalue} for the first)."""
    NOISE_HIDES = "But this test adds noise, which costs power; without it there is evidence."
    LINEUP = """One of these {panels} panels is the real sample; the others are Gaussian noise,
        searched just as hard. Which is the odd one out?"""
    LINEUP_HELP = "Look with .plot(), then give the number on your panel to .reveal()."
    RIGHT_PICK = """Yes, panel {real} is the real sample. If the data were Gaussian you would pick
        it one time in {panels}, so this is evidence at the 5% level, provided that you had not seen
        this view before."""
    WRONG_PICK = """No, the real sample is panel {real}. What you saw in panel {pick} is what a
        search makes of pure noise."""
    INDEX_BEHIND = "By the search's own index it is behind {count:count panel} of noise."
    INDEX_FIRST = "The search's own index puts it first, as for noise one time in {panels}."
    MARDIA = """Mardia's tests find {skewed:if |no }evidence of skewness ({skewness}), and
        {kurtotic:if |no }evidence of non-Gaussian kurtosis ({kurtosis})."""


class Shown(Template):
    """What a verdict's evidence shows, as a clause."""

    SKEWED = "skewed"
    HEAVY_TAILED = "heavy-tailed"
    SHORT_TAILED = "light-tailed"
    FLAT = "light-tailed, perhaps from overlapping clusters"
    SHOCKS = "the changes from one observation to the next are skewed"
    MANY_DIRECTIONS = "the sample as a whole is {shape}"
    SEVERAL_COLUMNS = "several columns look non-Gaussian, above all {names:list 1}"
    SEVERAL_POINTS = "the values look non-Gaussian at several points{clearest}"
    FEW_VALUES = "{subject} takes only {count:letters} different values"
    CLUSTERS = "{subject} form at least {count:letters} clusters{clearest}"
    SHAPE = "{subject} is {shape}{clearest}"
    CLEAREST = "{names:if , most clearly |}{names:list}"
    COLUMN = "the column {name}"
    OBSERVATIONS = "the {noun}s"
    WITHIN = " in {subject}"
    VALUE = "the value {name}"
    COMBINATION = """a combination of
        {names:list 3}{names:if |columns}{alone:if  with other columns|}"""
    COMPONENT = "a weighted sum of the curves' values"
