"""A remark is a kind with fields. Its words come from the kind's template.

A template is a format string, whose lines are joined. It has four further specifications:

====================== ==========================================================
``{labels:list 3}``    "a, b, c and 4 more"; without a number, five are named
``{n:count curve}``    "1 curve" or "1,200 curves"
``{n:letters}``        "three"
``{flag:if yes|no}``   the first words if the field is true, and otherwise the rest
====================== ==========================================================
"""

import re
from collections.abc import Iterable, Iterator
from enum import Enum
from string import Formatter
from typing import Any

from gofcore.wording.phrases import counted, in_letters, some_of


class Remark(str):
    """A note, a warning or a finding. Users see a string; code asks for its kind and fields."""

    kind: "Template"
    fields: dict[str, Any]


class _Words(Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        match format_spec.partition(" "):
            case "list", _, most:
                items = (f"{each:g}" if isinstance(each, float) else each for each in value)
                return some_of(items, int(most or 5))
            case "count", _, noun:
                return counted(value, noun)
            case "letters", _, _:
                return in_letters(value)
            case "if", _, choices:
                return choices.split("|")[not value]
        return format(value, format_spec)


class Template(Enum):
    """The kinds of remark. Calling one with its fields gives the `Remark`."""

    def __call__(self, **fields: Any) -> Remark:
        fields = {name: [*x] if isinstance(x, Iterator) else x for name, x in fields.items()}
        remark = Remark(_Words().format(re.sub(r"\n +", " ", self.value), **fields))
        remark.kind, remark.fields = self, fields
        return remark

    def among(self, texts: Iterable[object]) -> bool:
        """Whether any of the texts is a remark of this kind, or has one as a field."""
        remarks = (each for each in texts if isinstance(each, Remark))
        return any(each.kind is self or self.among(each.fields.values()) for each in remarks)
