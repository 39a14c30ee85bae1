"""The words for outliers, groups and components."""

from gofcore.wording.remarks import Template


class Where(Template):
    """A place along the curves, or among the columns."""

    COLUMNS = "in {names:list}"
    EVERYWHERE = "all along the curve"
    POINT = "at {title} = {point:.4g}"
    STRETCH = "from {title} = {first:.4g} to {last:.4g}"
    ELSEWHERE = "elsewhere"
    VARIABLE = "in {name} {place}"


class Effect(Template):
    """What a component does to an observation, or what sets a group apart."""

    LEVEL = "{higher:if higher|lower} everywhere"
    TIMING = "{earlier:if earlier|later}"
    LOCAL = "{higher:if higher|lower} {place}"
    OF_VARIABLE = "{name} {effect}"
    JOINT = "{effect}; no variable shows it alone"
    CONTRAST = "{higher:if higher|lower} {place} ({own} against {others}{point:if  at |}{point})"
    IN_VARIABLE = "{contrast} in {name}"
    CLUSTERS = "{count:letters} clusters of {sizes:list 8}"
    LEVEL_MATCH = "{column} = {level}"
    RANGE_MATCH = "{high:if high|low} {column}"


class Oddity(Template):
    """How an outlier is odd."""

    LEVEL = "{higher:if higher|lower} than the others throughout"
    TIMING = "{later:if later|earlier} by about {shift:.2g}"
    PEAK = "an isolated {higher:if peak|dip} {place}"
    SHAPE = "an odd shape: {higher:if high|low} {place}"
    LOCAL = "{higher:if high|low} {place}"
    CELL = "{higher:if high|low} {place}{given:if  for its other values|}"
    FOR_ITS_SHAPE = "{higher:if high|low} for its shape {place}"
    FOR_ITS_VALUES = "{higher:if high|low} for its other values {place}"
    FOR_ITS_VARIABLES = "{higher:if high|low} for its other variables {place}"
    IN_VARIABLE = "in {name}, {oddity}"


class Found(Template):
    """A part of the summary of outliers, groups and components."""

    NO_OUTLIERS = "No outliers."
    OUTLIERS = "{count:count outlier}: {names}{clumps}."
    CLUMPS = "; {count}{count:if |they} lie in {several:if clumps|a clump}"
    TAIL = "The tail goes on: {count:,} more {several:if lie|lies} too far out for Gaussian data."
    NAMED_OUTLIERS = "{count:count outlier} ({names})"
    ONE_GROUP = "{asked:if One group, as asked|No groups}."
    GROUPS = "{count:letters} groups{asked:if  as asked|}, of {sizes:list 9}{match}{doubt}."
    ALL_MATCH = ", which match {column}"
    ONE_MATCHES = "; group {number} matches {match}"
    UNSTABLE = """; {several:if groups|group} {numbers:list} may be chance, for halves of the sample
        disagree"""
    OUTLIERS_ANYWAY = "But a robust fit finds {outliers}, which the test can miss."
    GROUPS_ANYWAY = "But a search for groups finds {groups}"
    BY_DEPENDENCE = """{known:if |if the rows are in time order, }{dependence} alone could make
        {doubted}."""
    SUCH_GROUPS = "such groups"
    SUCH_OUTLIERS = "{names:if outliers like |such outliers}{names}"
    COMPONENTS = """{count:letters} {several:if components; the first|component} ({effect})
        {clustered:if shows|is} {description}{tie}."""
    LINES_UP = ", and lines up with {column}"
    LED_BY = ", led by {rows}"
    ROW_ORDER = "the order of the rows"
    SEARCHING = "Still searching…"
    NO_REST = "No dimension is left to test."
    REST_DEPARTS = "The rest is still not Gaussian ({pvalue})."
    REST_BORDERLINE = "The rest is borderline ({pvalue})."
    REST_PASSES = "The search finds {after:if nothing more|no component} ({pvalue})."
    ONLY_A_HINT = "The verdict finds no evidence, so take this as a hint."
