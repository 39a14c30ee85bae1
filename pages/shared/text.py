"""Puts text on a page so that a user's labels and file names stay text."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from gofcore import InputError
from gofcore.report.describe import Rows

# Streamlit turns these into links, emoji, icons and arrows even when they are escaped.
_REWRITTEN = re.compile(r"://|www\.|@|:\S+:|:\S*\[|<-|->|--|[<>~]=")


def _literal(word: str) -> str:
    if _REWRITTEN.search(word):
        fence = "`" * (1 + max(map(len, re.findall("`+", word)), default=0))
        return f"{fence} {word} {fence}"
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", word)


def plain(text: str) -> str:
    """Markdown that shows exactly this text."""
    return " ".join(_literal(word) for word in text.split())


def finding(sentence: str) -> None:
    st.subheader(plain(sentence), anchor=False)


def caption(text: str, help_text: str = "") -> None:
    if text:
        st.caption(plain(text), help=plain(help_text) or None)
    else:
        st.empty()  # so that the elements below keep their places


def cautions(warnings: Iterable[str]) -> None:
    with st.container():
        for warning in dict.fromkeys(warnings):
            st.warning(plain(warning))


def chart(figure: go.Figure, key: str) -> None:
    st.plotly_chart(figure, key=f"chart_{key}", config={"displaylogo": False})


@contextmanager
def explained_errors() -> Iterator[None]:
    """Bad input ends the block with its message; the rest of the page goes on."""
    try:
        yield
    except InputError as error:
        st.error(plain(str(error)))


def table(rows: Rows) -> None:
    """A short table whose long cells wrap."""
    cells = pd.DataFrame([{key: plain(str(cell)) for key, cell in row.items()} for row in rows])
    st.table(cells.set_index(cells.columns[0]))
