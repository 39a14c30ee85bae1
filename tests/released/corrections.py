"""The pinned findings and Monte Carlo values that were changed on purpose, each with its reason.

The pinned files never change. At these places the tests still hold keys and types, but not values.
"""

import re

_UP_TO_2EFAC2F = "(8f4cf01|e67eae5|59e0879|2efac2f)"
_VERDICT = (
    rf"{_UP_TO_2EFAC2F}/(verdict[\w ]*|serial|adjusted|gaps|\w+ verdict|commands/test|"
    r"report/verdict|[\w /]+/verdicts/\w+)"
)
_GROUPWISE = r"(59e0879/study within groups|2efac2f/report/groups)"
_DECOMPOSITION = rf"{_UP_TO_2EFAC2F}/(decomposition|report/decomposition)"
CORRECTIONS = {
    "Ties at the smallest p-value go to evidence that is far beyond the null's range.": [
        r"8f4cf01/(spline )?sweep/(summary|pvalue|pvalues|adjusted_pvalues|independent_pvalue)",
        r"59e0879/report/decomposition/steps/1/pvalue",
    ],
    "Outliers come from a robust fit, within their group, with p-values that are simulated.": [
        r"59e0879/(study discovery|commands/discover|report/discovery)/outlier_details/\d+/"
        r"(pvalue|distance|where|expected|departure|stretch)",
        r"59e0879/outliers.csv/0/[234]",
    ],
    "At k = 4 the robust fit names 1997 too, and without it El Niño has no component.": [
        r"e67eae5/discovery/(outlier\w+|far_rows|(n_)?components|scores|shapes|rest_pvalue)",
        r"e67eae5/discovery/(non_)?gaussian/values",
    ],
    "The summary of a discovery gives the groups, and what the first component does.": [
        r"\w+/(discovery|study discovery|commands/discover|report/discovery)/summary",
    ],
    "Decomposition leads with the components; the outliers and the groups lead Explore.": [
        r"59e0879/pages/decomposition.py",
    ],
    "Causes are sought in the broad form, and are kept only if they earn their place.": [
        r"\w+/(explanation|study explanation|commands/explain|report/explanation)/"
        r"(summary|causes|n_needed|pvalue_after)",
        r"59e0879/pages/why.py",
    ],
    "The verdict also weighs the best split, Mardia's statistics and the columns themselves.": [
        rf"{_VERDICT}/(summary|test|statistic|(independent_)?pvalue(_error)?)",
        rf"{_VERDICT}/(null_distribution|strongest)",
        rf"{_GROUPWISE}/(summary|(independent_)?pvalue|adjusted_pvalues)",
        rf"{_DECOMPOSITION}/(summary|rest_pvalue|steps/\d+/(pvalue|other_drivers))",
        r"2efac2f/(walkers explanation|report/explanation)/(summary|(independent_)?pvalue)",
        r"e67eae5/groupwise/adjusted_pvalues",
        rf"{_UP_TO_2EFAC2F}/(app|pages/test|pages/report).py",
        r"2efac2f/pages/why.py|8f4cf01/pages/(decomposition|more_tests).py",
        r"(8f4cf01|59e0879)/(directions.csv/0/\d+|scores.csv/\d+/2)",
    ],
    "With that evidence, El Niño's second component at k = 4 is another one.": [
        r"e67eae5/early stopping/(summary|steps/1|scores|shapes|rest_pvalue)",
        r"e67eae5/early stopping/(non_)?gaussian/values",
    ],
    "Rows without dates get no evidence from shocks, and no note that speaks of time.": [
        r"e67eae5/(gaps|groupwise(/verdicts/\w+)?)/(notes|evidence)",
        r"e67eae5/explanation/notes",
    ],
    "Notes, warnings and the summary of a discovery are in plainer words.": [
        r"(8f4cf01|e67eae5|59e0879)/.*/(notes|warnings)/\d+",
        r"2efac2f/(walkers (discovery|tour)/summary|pages/(explore|decomposition).py)",
    ],
    "The cone's summary says that its angle is between scores, and not between weights.": [
        r"8f4cf01/cone/summary",
    ],
    "More tests leads with Mardia's tests, and no longer with a count of votes.": [
        r"\w+/pages/more_tests.py",
    ],
    "The notes no longer call a variable unused that is in use.": [
        r"2efac2f/(walkers .*gaussian|report/data)/notes",
    ],
    "The outlyingness takes in the distance to the neighbours.": [
        r"2efac2f/(.*discovery/outlyingness|discovery.csv/\d+/3)",
    ],
    "Gaps are drawn with the rows sorted, so the gap in the study's sixth row has another value.": [
        r"59e0879/(.*/(scores|values)|(\w+_part|scores|discovery).csv)/5",
        r"59e0879/study within groups/verdicts/control/evidence",
        r"59e0879/(study verdict|commands/test|report/verdict)/evidence/\d+/(direction|scores)",
    ],
}
# Here the values still hold, but only roughly.
SHIFTS = {
    "That gap's new value moves the study's other numbers a little.": [
        r"59e0879/(study|commands|report)\b.*|59e0879/\w+.csv/.*",
    ],
    "The climb to a component starts from other evidence, and stops a little elsewhere.": [
        r"8f4cf01/(report/decomposition/steps/0/direction|(directions|scores|\w+_part).csv)/.*",
    ],
}
KEYED_BY_FINDINGS = ("lines_up_with",)


def _is_listed(place, reasons):
    return any(re.fullmatch(each, place) for places in reasons.values() for each in places)


def is_corrected(place):
    return _is_listed(place, CORRECTIONS)


def is_shifted(place):
    return _is_listed(place, SHIFTS)
