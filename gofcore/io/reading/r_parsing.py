"""Works round what the library ``rdata`` gets wrong or cannot convert."""

from dataclasses import replace
from types import SimpleNamespace
from typing import Any

import numpy as np
from rdata.conversion import SimpleConverter
from rdata.parser import DEFAULT_ALTREP_MAP, RData, RObject, RObjectType, parse_data

from gofcore.data.limits import check_size
from gofcore.io.reading.sheet import unique_names

_CODE = {RObjectType[name] for name in ("CLO", "LANG", "EXPR", "BCODE", "EXTPTR", "PROM")}


def _sequence(kind: bytes) -> Any:
    def expanded(state: RObject) -> Any:
        """R stores 1:1e9 in a few bytes. rdata cuts the last two numbers off 9:1."""
        count, start, step = state.value
        check_size(int(count), 1)
        info, values = DEFAULT_ALTREP_MAP[kind](state)
        return info, (start + step * np.arange(int(count))).astype(values.dtype)

    return expanded


def parsed(content: bytes) -> RData:
    compact = {kind: _sequence(kind) for kind in DEFAULT_ALTREP_MAP if kind.startswith(b"compact")}
    return parse_data(content, altrep_constructor_dict={**DEFAULT_ALTREP_MAP, **compact})


def _attributes(item: RObject) -> dict[bytes, RObject]:
    found, pair = {}, item.attributes
    while pair is not None and pair.info.type is RObjectType.LIST and pair.tag is not None:
        found[(pair.tag.referenced_object or pair.tag).value.value], pair = pair.value
    return found


class Converter(SimpleConverter):
    def _make_distinct(self, names: RObject) -> None:
        """rdata puts a list into a dict, where a repeated name would lose an element."""
        texts = [self._convert_next(each) or "" for each in names.value]
        if len(set(texts)) < len(texts):
            info = replace(names.value[0].info, gp=0)
            distinct = (name.encode() for name in unique_names(texts))
            names.value = [replace(names.value[0], info=info, value=name) for name in distinct]

    def _convert_next(self, data: RData | RObject) -> Any:
        item = data.object if isinstance(data, RData) else data
        kind, attributes = item.info.type, _attributes(item)
        if kind in _CODE:
            return None
        if kind is RObjectType.VEC and b"names" in attributes:
            self._make_distinct(attributes[b"names"])
        value = super()._convert_next(data)
        if b"tclass" in attributes and b"class" not in attributes:  # the times of an xts object
            about = {name.decode(): self._convert_next(x) for name, x in attributes.items()}
            return self.constructor_dict["POSIXct"](value, about)
        if isinstance(value, bytes):  # text of a system that did not use UTF-8
            return value.decode("latin-1")
        return vars(value) if isinstance(value, SimpleNamespace) else value  # an S4 object's slots
