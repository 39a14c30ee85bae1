"""The settings of the φ-divergence page."""

from typing import Any

import streamlit as st

from gofcore.divergence.procedure import REFERENCES
from gofcore.divergence.search import DEFAULT_GAMMA, DIVERGENCES
from gofcore.divergence.variants import CRITERIA
from pages.shared.state import kept

Options = dict[str, Any]


def _pick(label: str, choices: dict[str, str], name: str, default: str) -> str:
    return st.selectbox(
        label, choices, format_func=choices.__getitem__, **kept(name, default, choices)
    )


def choose_divergence() -> tuple[Options, Options, Options]:
    """Keywords for the divergence, for the reference law, and for the search."""
    with st.expander("Divergence, reference and search"):
        first, second, third = st.columns(3)
        with first:
            measure: Options = {"divergence": _pick("Divergence", DIVERGENCES, "phi", "hellinger")}
            if measure["divergence"] == "power":
                measure["gamma"] = st.number_input("γ", step=0.25, **kept("gamma", DEFAULT_GAMMA))
        with second:
            law: Options = {"reference": _pick("Reference", REFERENCES, "reference", "gaussian")}
            law["df"] = None
            if law["reference"] == "t":
                law["df"] = st.number_input(
                    "Degrees of freedom", 2.0, placeholder="Fitted", **kept("df", None)
                )
        with third:
            search = {
                "criterion": _pick("Criterion", CRITERIA, "criterion", "marginal"),
                "n_components": st.number_input(
                    "Number of directions",
                    1,
                    placeholder="Until the rest fits",
                    **kept("n_directions", None),
                ),
                "trim": st.checkbox("Trim far outliers first", **kept("trim", False)),
            }
    return measure, law, search
