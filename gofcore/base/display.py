"""How samples and results show themselves in a notebook. Users' text is escaped here."""

import importlib
from collections.abc import Iterable
from html import escape
from typing import Any

MOST_LINES = 30


def shortened(lines: list[str], most: int = MOST_LINES) -> list[str]:
    """At most ``most`` lines, the last of which counts those left out."""
    return (
        lines if len(lines) <= most else [*lines[: most - 1], f"and {len(lines) - most + 1} more"]
    )


def _text(text: str) -> str:
    # A notebook would typeset whatever stands between two dollar signs in one element.
    return escape(text).replace("$", "<span>$</span>")


def html_summary(heading: str, lines: Iterable[str], warnings: Iterable[str]) -> str:
    """A heading with a list of lines and warnings, as escaped HTML."""
    items = "".join(f"<li>{_text(line)}</li>" for line in shortened(list(lines)))
    items += "".join(
        f"<li><b>Warning:</b> {_text(each)}</li>" for each in shortened(list(warnings), 8)
    )
    return (
        '<div class="tex2jax_ignore mathjax_ignore">'
        f"<p><b>{_text(heading)}</b></p><ul>{items}</ul></div>"
    )


class Plottable:
    """Gives samples and results their ``plot`` method."""

    def plot(self) -> Any:
        """Draw the main picture. `gofcore.plots` has others.

        Returns
        -------
        plotly.graph_objects.Figure
            A notebook shows it; elsewhere, call its ``show()``.
        """
        # The one call up the layers, made only now, so that importing gofcore loads no Plotly.
        return importlib.import_module("gofcore.plots.defaults").default_figure(self)


def data_frame(columns: Any, index: Iterable[object] | None = None, name: str | None = None) -> Any:
    """A pandas DataFrame. pandas is imported only here, on first use."""
    import pandas as pd  # slow to import

    return pd.DataFrame(columns, None if index is None else pd.Index(index, name=name))
