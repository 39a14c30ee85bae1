"""A toy remedy, with a preparation step of its own."""

import numpy as np

from gofcore.data.preparation import STEPS
from gofcore.discovery.causes.remedies import Remedy, remedy_kind


def arcsinh(data):
    return data.with_values(np.arcsinh(data.matrix)).with_note("Took inverse hyperbolic sines.")


STEPS["arcsinh"] = arcsinh


@remedy_kind("stretching", "Analyse the inverse hyperbolic sines.")
def _stretched_tails(now):
    cause, action = "tails stretched on both sides", "take inverse hyperbolic sines"
    yield Remedy(cause, action, ("arcsinh",), plural=True)
