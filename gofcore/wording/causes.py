"""The words for causes and their remedies."""

from gofcore.wording.remarks import Template


class Source(Template):
    """A cause of non-Gaussianity. It completes "The likeliest cause is ..."."""

    WEEKEND = "the difference between weekends and other days"
    WEEKDAY = "the day of the week"
    SEASON = "the season"
    MONTH = "the month of the year"
    KNOWN_GROUPS = "the known groups"
    TREND = "a trend over time"
    SKEWNESS = "skewness that calls for {powers:list}"
    TIP_OF_A_TAIL = "{outliers} at the tip of a skewed tail"
    TIMING = "differences in timing"
    CLUSTERS = "{count:letters} {periods:if periods|groups}, of {sizes:list 9} {noun}s"
    SPREAD_WITH_LEVEL = "a spread that {grows:if grows|shrinks} with the level"
    SPREAD_WITH_COLUMN = "a spread that depends on {name}"
    SPREAD_OVER_TIME = "a spread that changes over time"
    VOLATILITY = "calm and volatile spells"
    HEAVY_TAILS = "heavy tails: some {noun}s stray much further than others"


class Action(Template):
    """A remedy. It completes "If you ..."."""

    ALLOW_FOR = "allow for {term}"
    TREND = "a trend"
    GROUPS_FOUND = "the {count:letters} groups found"
    TAKE = "take {powers}{offset}"
    POWER_OF = "{power} of {numbered:if columns |}{names:list 4}"
    POWER_OF_ALL = "{power} of every {variables:if variable|column}"
    ADDING = " (after adding {start:g})"
    ADDING_SOME = " (adding a little where values reach 0)"
    LEAVE_OUT = "leave out {count:count outlier}"
    ALIGN = "align the curves"
    EQUALISE = "equalise the {noun}s' sizes"
    AND = "{first} and {term}"
    THEN = "{first}, then {second}"


class Advice(Template):
    """What to do about a cause, or about data that have none."""

    GROUPS = "Put the groups into your model, or analyse each on its own."
    COVARIATE = "Put the covariate into your model."
    TREND = "Model the drift, or work with differences."
    TRANSFORM = "Analyse the transformed values."
    OUTLIERS = "Check the outliers for errors, and report your results with and without them."
    TIMING = "Register the curves, and study timing and height apart."
    CLUSTERS = "Look for what each group's members share, and analyse each on its own."
    SCALE = """Model the spread, or use a Student t model or robust methods. Gaussian bands will
        miss the large ones."""
    LIGHT_TAILS = """Gaussian bands will be wider than they need be. No transform or heavy-tailed
        model is called for; if the values have bounds, a model that knows them will fit better."""
    WANDERING = """Its levels look no odder than those of a Gaussian series. Subtract from each
        observation the one before, under Prepare the data or by the step 'difference', and look
        again."""
    DISCRETE = """No transform makes such values continuous. If a column is a factor, such as sex,
        read it as a group or a covariate and look again. Otherwise use a model for counts, ordered
        categories or censored values, or methods based on ranks."""


class Why(Template):
    """A sentence of an explanation."""

    VERDICT = "{evidence:if Not Gaussian|No evidence against Gaussianity} ({pvalue})."
    WEEKLY_CYCLE = "{pattern} A Gaussian series can do so too ({pvalue})."
    CAUSES = "The {mended:if likeliest|main} {several:if causes are|cause is} {names}."
    PARTLY = "No cause explains most of it. The largest part is due to {names}."
    DEPENDENT_BY_CAUSE = "The {noun}s look dependent only because of {cause}, the likeliest cause."
    DEPENDENT_BY_TERM = """The {noun}s look dependent only because of {term}: allow for it, and test
        again."""
    NO_EVIDENCE = "{in_doubt:if No cause is named|There is nothing to explain}."
    DISCRETE = "The values are discrete, with {discreteness}."
    OUTLIERS_TOO = "Besides, a robust fit finds {outliers}."
    WANDERING = "No cause stands out in the levels of this series; look at its changes."
    LIGHT_TAILS = "No cause stands out: the tails are light, as when values are bounded."
    NO_CAUSE = "No single cause stands out."
    CARRIER = "No variable shows evidence alone, but the direction found lies mostly in {name}."
    JOINTLY = "No variable shows it alone: it lies in how {names:list} go together."
    EACH_VARIABLE = "Each variable shows it alone too."
    SOME_VARIABLES = "Alone, it shows in {names:list}, and not in {others:list}."
    REMOVES = """If you {action}, {share:.0%} of the departure{broad:if  in the broad form|}
        goes{afterwards}."""
    AFTERWARDS = ", and {mended:if no|some} evidence remains ({pvalue}, optimistic)"
    SLIGHT = "The departure is slight ({departure:.2f})."
    MODERATE = "The departure is moderate ({departure:.2f})."
    LARGE = "The departure is large ({departure:.2f})."
    TINY = "The departure is too small to measure."
    OUTSIDE = """Of held-out {noun}s, {share:.0%} fall outside a {region:.0%} Gaussian prediction
        region, where {expected:.0%} should."""
    SKEWED = "skewed to the {right:if right|left}"
    FLAT = "short-tailed or clustered"
    WHERE = "The values are {departures}."
    NOWHERE = """Every {noun} looks Gaussian on its
        own{evidence:if ; only their combination does not|}."""
    MOVE_THE_MEAN = """Besides, {names:list}
        {several:if move the mean, but do|moves the mean, but does} not make the departure."""
    NO_GAIN = "No clear gain from these alone: {actions}."
    SCOPE = """This explains the broad form: the {dimension} leading scores, of {k}, that hold
        {share:.0%} of the variance."""
    FARTHEST = "The farthest: {outliers}.{tail:if  The tail goes on beyond those named.|}"
    GROUP = "Group {number}{typical:if , such as |}{typical}{typical:if ,|} is {description}."
    UNSTABLE = "Halves of the sample disagree on some of the groups."
    PERIODS = "They follow one another in time, and a slow drift can make such groups."
    SIZES_EXPLAINED = "That accounts for {share:.0%} of the variation in the {noun}s' log sizes."
    SIZES_UNEXPLAINED = "Their sizes go with nothing that the data hold."
    FEW_VALUES = "only a few values"
    PILE = "a pile at {value:g}"
    ALONG_THE_CURVES = "{what} along the curves"
    IN_COLUMNS = "{what} in {names:list 3}"
    METHODS = """Gaussianity of the {n:count {noun}} was tested by projection pursuit in
        {k:count dimension} (after Kolkiewicz, Rice and Xie, 2021; {n_null:,} Monte Carlo
        replicates){allowed:if , allowing for |}{allowed:list}{allowed:if ,|} and was
        {evidence:if |not }rejected
        ({pvalue}){independent:if , though independent rows would give |}{independent}{remedy}."""
    METHODS_REMEDY = """; a remedy chosen from the data ({action}) removed {share:.0%} of the
        departure{scores}"""
    METHODS_SCOPE = " in the {dimension} leading scores"
