"""The pinned findings and Monte Carlo values that were changed on purpose, each with its reason.

The pinned files never change. At these places the tests still hold keys and types, but not values.
"""

import re

CORRECTIONS = {
    "Ties at the smallest p-value go to evidence that is far beyond the null's range.": [
        r"8f4cf01/(spline )?sweep/(summary|pvalue|pvalues|adjusted_pvalues|independent_pvalue)",
        r"59e0879/report/decomposition/steps/1/pvalue",
    ],
}
KEYED_BY_FINDINGS = ("lines_up_with",)


def is_corrected(place):
    return any(re.fullmatch(each, place) for places in CORRECTIONS.values() for each in places)
