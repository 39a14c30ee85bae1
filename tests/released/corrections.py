"""The pinned findings and Monte Carlo values that were changed on purpose, each with its reason.

The pinned files never change. At these places the tests still hold keys and types, but not values.
"""

import re

CORRECTIONS = {}
KEYED_BY_FINDINGS = ("lines_up_with",)


def is_corrected(place):
    return any(re.fullmatch(each, place) for places in CORRECTIONS.values() for each in places)
