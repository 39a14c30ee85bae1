"""The pinned findings and Monte Carlo values that were changed on purpose, each with its reason.

The pinned files never change. At these places the tests still hold keys and types, but not values.
"""

import re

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
}
KEYED_BY_FINDINGS = ("lines_up_with",)


def is_corrected(place):
    return any(re.fullmatch(each, place) for places in CORRECTIONS.values() for each in places)
