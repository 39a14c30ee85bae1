"""The words for causes and their remedies."""

from gofcore.wording.remarks import Template


class Source(Template):
    """A cause of non-Gaussianity, as the subject of "... explains most of it"."""

    WEEKEND = "the difference between weekends and weekdays"
    WEEKDAY = "the day of the week"
    SEASON = "the season"
    MONTH = "the month of the year"
    KNOWN_GROUPS = "the known groups"
    COUNTED = "the {count:letters} {name}"
    LEVELS = "differences between the levels of {name}"
    FACTORS = "the factors {names:list}"
    COVARIATE = "the effect of {name}"
    TREND = "a trend over time"
    SKEWNESS = "skewness to the right"
    TIMING = "differences in timing between the curves"
    CLUSTERS = "{count:letters} {periods:if periods of time|groups found in the data}"
    SPREAD_WITH_LEVEL = "a variance that {grows:if grows|shrinks} with the mean"
    SPREAD_WITH_LEVELS = "unequal variances between the levels of {name}"
    SPREAD_WITH_COLUMN = "a variance that changes with {name}"
    MEAN_AND_SPREAD = """differences in mean and variance {factor:if between the levels of|along}
        {name}"""
    TREND_OR_STEP = "a trend or a step over time"
    SPREAD_OVER_TIME = "a variance that changes over time"
    VOLATILITY = "alternation between calm and volatile periods"
    HEAVY_TAILS = "heavy tails"
    OUTLIERS = "{count:letters} {several:if outliers|outlier}"
    TOGETHER = "{first} and {last} together"


class Action(Template):
    """A remedy. It completes "If you ..."."""

    ALLOW_FOR = "allow for {term}"
    TREND = "a trend"
    TIME = "time"
    GROUPS_FOUND = "the {count:letters} groups found"
    TAKE = "take {powers}{offset}"
    POWER_OF = "{power} of {numbered:if columns |}{names:list 4}"
    POWER_OF_ALL = "{power} of every {variables:if variable|column}"
    ADDING = " (after adding {start:g})"
    ADDING_SOME = " (adding a little where values reach 0)"
    LEAVE_OUT = "leave out the {several:if outliers|outlier}"
    ALIGN = "align the curves' peaks in time"
    EQUALISE = "use a model with {cause}"
    EQUALISE_BY = "let the {mean:if mean and the |}variance depend on {name}"
    AND = "{first} and {term}"
    THEN = "{first}, then {second}"


class Advice(Template):
    """What to do about a cause, or about data that have none."""

    GROUPS = "Put this factor into your model, or analyse each group on its own."
    COVARIATE = "Put the covariate into your model."
    TREND = "Model the trend, or work with the changes from one time to the next."
    TRANSFORM = "Analyse the transformed values."
    OUTLIERS = "Check the outliers for errors, and report your results with and without them."
    TIMING = "Align (register) the curves, and study their timing and their height separately."
    CLUSTERS = """Find out what the members of each group have in common, and analyse each group on
        its own. Explore shows who they are."""
    SPREAD = """Use methods that allow unequal variances, such as Welch's test or weighted least
        squares."""
    SCALE = """Use robust methods or a Student t model. Prediction intervals that assume
        Gaussianity will miss the extremes."""
    NO_CAUSE = """Use methods that do not assume Gaussianity, such as permutation tests or the
        bootstrap. If you know of groups or covariates, add them to the file and look again."""
    LIGHT_TAILS = """Prediction intervals that assume Gaussianity will be wider than they need be.
        If the values have bounds, a model with those bounds will fit better; otherwise look for
        groups on Explore."""
    WANDERING = """Subtract from each observation the one before, under Prepare the data or by the
        step 'difference', and look again."""
    DISCRETE = """No transformation makes such values continuous. If a column is a factor, such as
        sex, read it as a group and look again. Otherwise use a model for counts or ordered
        categories, or methods based on ranks."""
    CENSORED = """No transformation removes such ties. If they mark a detection limit, use a model
        for censored values, such as Tobit regression; otherwise a two-part model, or ranks."""


class Why(Template):
    """A sentence of an explanation."""

    EXPLAINS = "{cause} {plural:if explain|explains} {amount}the non-Gaussianity."
    MAY_EXPLAIN = "{cause} may explain {amount}the non-Gaussianity, but {names} could not be tried."
    ALMOST_ALL = "almost all of "
    MOST = "most of "
    PART = "only part of "
    IN_CONFLICT = "No cause is clear: without {cause} the test rejects just as strongly."
    TAILS_IN_CONFLICT = """No cause is clear: the sample is heavy-tailed overall, but one projection
        shows clusters."""
    REJECTED = "For the data as given, the test rejects Gaussianity ({pvalue})."
    NOT_REJECTED = "The test itself finds no evidence against Gaussianity ({pvalue})."
    NOTHING = """There is no evidence against Gaussianity ({pvalue}), so
        {in_doubt:if no cause is named|nothing needs explaining}."""
    BUT_OUTLIERS = "The test does not reject Gaussianity, but there {several:if are|is} {outliers}."
    BUT_GROUPS = "The test does not reject Gaussianity, but there are {count:letters} groups."
    WEEKLY_CYCLE = "{pattern} A Gaussian time series can do so too."
    DEPENDENT_BY_CAUSE = "Neighbouring {noun}s look correlated only because of {cause}."
    DEPENDENT_BY_TERM = """Neighbouring {noun}s look correlated only because of {term}: allow for
        it, and test again."""
    DISCRETE = "The data are discrete, with {discreteness}."
    FEW_VALUES = "only a few different values {place}"
    ALONG_THE_CURVES = "at many points"
    CENSORED = """{share:.0%} of the values {place} equal the {lowest:if minimum|maximum},
        {value:g}, as at a detection limit."""
    OUTLIERS_TOO = "There {several:if are|is} also {outliers}."
    GROUPS_TOO = """There are also {count:letters} groups. Their means alone do not explain it, so
        test each group on its own."""
    WANDERING = "No cause stands out in this time series as it is; look at its changes."
    LIGHT_TAILS = """The tails are lighter than Gaussian, as with bounded values or overlapping
        groups."""
    NO_CAUSE = """The test rejects Gaussianity, but no cause stands
        out{names:if ; |}{names}{names:if  could not be tried|}."""
    CARRIER = "No variable is non-Gaussian on its own, but {name} contributes most."
    JOINTLY = "No variable is non-Gaussian on its own: it lies in how {names:list} go together."
    EACH_VARIABLE = "Each variable is also non-Gaussian on its own."
    SOME_VARIABLES = "Tested one at a time, it shows in {names:list}, and not in {others:list}."
    REMOVES = "If you {action}, the non-Gaussianity falls by {share:.0%}."
    WITHIN = "Within {name} {left} remains ({pvalue})."
    AFTERWARDS = "If you {action}, {left} remains ({pvalue})."
    NO_EVIDENCE = "no evidence against Gaussianity"
    A_LITTLE = "a little"
    A_LITTLE_OF_IT = "a little non-Gaussianity"
    SOME = "some non-Gaussianity"
    OPTIMISTIC = "That p-value is optimistic, because the remedy was chosen from the same data."
    STILL_CAREFUL = "So even then, prefer methods that do not assume Gaussianity."
    STILL = "If you {action}, the sample looks more Gaussian, but the test gives {pvalue}."
    HOW_MUCH = """A Gaussian model's {region:.0%} prediction region would miss {share:.0%} of new
        {noun}s, {off:if where it should miss|which is about the intended}
        {expected:.0%}{wide:if , so it is needlessly wide|}."""
    SKEWED = "skewed to the {right:if right|left}"
    FLAT = "light-tailed or clustered"
    WHERE = "The values are {departures}.{evidence:if | The overall test does not confirm this.}"
    NOWHERE = """Every {noun} looks Gaussian on its
        own{evidence:if ; only their combination does not|}."""
    MOVE_THE_MEAN = """The mean also depends on {names:list}, but that does not explain the
        non-Gaussianity."""
    NO_GAIN = "Also tried, with no clear gain: {actions}."
    SCOPE = """It is measured in the first {dimension} principal components, which hold
        {share:.0%} of the variance. The test uses {k}."""
    FARTHEST = "The most extreme: {outliers}."
    TIP_OF_A_TAIL = """The rest is still skewed towards them, so they may be just the end of a
        skewed tail."""
    GROUP = "Group {number}{typical:if , such as |}{typical}{typical:if ,|} is {description}."
    UNSTABLE = """Some of the groups may be due to chance: clustering half of the sample gives
        different ones."""
    PERIODS = "They follow one another in time, and a slow drift can make such groups."
    SPREAD_RATIO = "The standard deviation is {ratio:.1f} times as large for {high} as for {low}."
    SIZES_EXPLAINED = """That accounts for {share:.0%} of the variation in the {noun}s' log
        distances from the mean."""
    SIZES_UNEXPLAINED = """Some {noun}s lie much farther from the mean than others, and nothing else
        in the data predicts which."""
