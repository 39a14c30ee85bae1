"""The words for outliers, groups and components."""

from gofcore.wording.remarks import Template


class Where(Template):
    """A place along the curves, or among the columns."""

    COLUMNS = "in {names:list}"
    EVERYWHERE = "all along the curve"
    AT = "{word} {point}"
    SPAN = "from {low} to {high}"
    PERCENT = "{high:if over|at} {low}{high:if –|}{high}%{whole:if  |}{whole}"
    ELSEWHERE = "elsewhere"
    VARIABLE = "in {name} {place}"


class Effect(Template):
    """What a component does to an observation, or what sets a group apart."""

    LEVEL = "{higher:if higher|lower} everywhere"
    TIMING = "{earlier:if earlier|later}"
    LOCAL = "{higher:if higher|lower} {place}"
    OF_VARIABLE = "{name} {effect}"
    JOINT = "{effect}; no variable shows it alone"
    CONTRAST = "{higher:if higher|lower} {place} (mean {own} against {others}{point:if  |}{point})"
    IN_VARIABLE = "{contrast} in {name}"
    CLUSTERS = "{count:letters} clusters of {sizes:list 8}"
    LEVEL_MATCH = "{column} = {level}"
    RANGE_MATCH = "{high:if high|low} {column}"
    DAYS_MATCH = "{weekend:if weekends|weekdays}"
    MONTHS_MATCH = "{first}{last:if  to |}{last}"
    BOTH_MATCH = "{first}, {second}"
    LIMIT_MATCH = "{name} at its {lowest:if lowest|highest} value, perhaps a detection limit"
    PERIOD = "group {number} from {first} to {last}"
    CALENDAR = "the calendar"
    COLUMNS = "{names:list}"


class Oddity(Template):
    """How an outlier is odd."""

    LEVEL = "{higher:if higher|lower} than the others throughout"
    TIMING = """{later:if later|earlier} by about {shift:.2g}: the mean curve, shifted to the
        {later:if right|left}"""
    PEAK = "an isolated {higher:if peak|dip} {place}"
    SHAPE = "unusually {higher:if high|low} {place}"
    LOCAL = "{higher:if high|low} {place}"
    CELL = "{higher:if high|low} {place}{given:if , given its other values|}"
    FOR_ITS_SHAPE = "{higher:if higher|lower} {place} than its own values elsewhere predict"
    FOR_ITS_VALUES = "{higher:if higher|lower} {place} than its other values predict"
    FOR_ITS_VARIABLES = "{higher:if higher|lower} {place} than its other variables predict"
    IN_VARIABLE = "in {name}, {oddity}"


class Found(Template):
    """A part of the summary of outliers, groups and components."""

    HEADLINE = "There {doubt:if may be|are} {groups} and {outliers}."
    OUTLIERS_ALONE = """There {doubt:if may be|{verb}} {outliers}, and
        {asked:if one group as asked|no separate groups}."""
    NOTHING = "There are no outliers, and {asked:if one group as asked|no separate groups}."
    NO_OUTLIERS = "no outliers"
    NAMED_OUTLIERS = """{count:letters} {several:if outliers|outlier}
        ({many:if the most extreme: |}{names})"""
    GROUPS = """{count:letters}
        groups{asked:if  as asked|}{match:if , which match |}{match}{match:if ,|}"""
    SIZES = "The groups have {sizes:list 9} {noun}s."
    ONE_MATCHES = "Group {number} matches {match}."
    PERIODS = "For the most part they follow one another in time: {spans}."
    SWITCHES = "The groups change over at {dates:list 8}."
    UNSTABLE = """{several:if Groups|Group} {numbers:list} may be due to chance: clustering half of
        the sample gives different groups."""
    OVERLAPPING = """There may be {count:letters} overlapping groups, or just skewness or the like:
        a mix of several Gaussians fits much better than one, but no gap separates them."""
    HEAVY_TAILS = """The whole sample has heavier tails than Gaussian
        data{listed:if , so only the most extreme are listed as outliers|}."""
    CUT_AS_ASKED = "The cut for outliers was set by hand, at {cut:g}."
    OUTLIERS_ANYWAY = "But there {several:if are|is} {outliers}, which the test can miss."
    GROUPS_ANYWAY = "But a cluster analysis finds {count:letters} groups."
    NOT_SEPARATED = """{outliers:if The test's smaller cluster may be just these outliers|The test's
        clusters show in one view only, and may be overlapping groups or skewness}."""
    BY_DEPENDENCE = """{known:if |if the rows are in time order, }{dependence} alone could produce
        {doubted}."""
    SUCH_GROUPS = "such groups"
    SUCH_OUTLIERS = "{names:if outliers like |such outliers}{names}"
    COMPONENTS = """The data are non-Gaussian along {count:letters}
        {several:if directions, or components. The first|direction, or component. It} ({effect})
        {clustered:if shows|is} {description}{tie}."""
    LINES_UP = ", and is related to {column}"
    LED_BY = ", mainly because of {rows}"
    ROW_ORDER = "the order of the rows"
    SEARCHING = "Still searching…"
    NO_REST = "No dimension is left to test."
    REST_DEPARTS = "What is left is still not Gaussian ({pvalue})."
    REST_BORDERLINE = "What is left is borderline ({pvalue})."
    REST_PASSES = "There is no {after:if further |}non-Gaussian component ({pvalue})."
    ONLY_A_HINT = "The overall test finds no evidence, so take this as a hint."
