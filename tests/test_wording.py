"""Words come from templates, and no result depends on them."""

import ast
import json
import pickle
import re
from string import Formatter

import numpy as np
import pytest

import gofcore as gc
from gofcore.wording import remarks
from gofcore.wording.cautions import Caution
from gofcore.wording.notes import Note
from gofcore.wording.remarks import Template
from tests.helpers import ROOT

FAMILIES = {family.__name__: family for family in Template.__subclasses__()}
SOURCE = [*ROOT.glob("gofcore/**/*.py"), *ROOT.glob("pages/**/*.py")]


def fields_of(template):
    for _, name, specification, _ in Formatter().parse(template):
        yield from [name, *fields_of(specification)] if name else []


def kind_named(node):
    if isinstance(node, ast.Attribute) and getattr(node.value, "id", None) in FAMILIES:
        return FAMILIES[node.value.id][node.attr]


def test_every_template_is_used_and_every_call_gives_its_fields():
    nodes = [node for path in SOURCE for node in ast.walk(ast.parse(path.read_text("utf-8")))]
    for call in (node for node in nodes if isinstance(node, ast.Call) and kind_named(node.func)):
        given, kind = {each.arg for each in call.keywords}, kind_named(call.func)
        assert None in given or given >= set(fields_of(kind.value)), kind
    for family in FAMILIES.values():
        assert len(family) == len(family.__members__), "two kinds have the same words"
    assert {kind for family in FAMILIES.values() for kind in family} <= set(map(kind_named, nodes))


def test_a_remark_is_a_string_that_keeps_its_kind_and_fields():
    remark = Note.ROWS_KEPT(count=2, noun="curve", labels=iter(["{a}", "b|c"]))
    again = pickle.loads(pickle.dumps(remark))
    assert again == "Kept 2 curves ({a} and b|c)."
    assert (again.kind, again.fields["labels"]) == (Note.ROWS_KEPT, ["{a}", "b|c"])
    assert Note.ROWS_KEPT.among(["x", Caution.IN_GROUP(name="A", warning=again)])
    assert not Note.ROWS_KEPT.among([str(again)])


def gappy_and_smoothed():
    values = np.array(gc.load_example("elnino").values)
    values[::7, 3] = np.nan
    smoothed = gc.prepare(gc.Curves(values), {"step": "smooth", "functions": 6})
    return gc.gaussianity_test(smoothed, k=3, n_null=19)


def skewed():
    table = np.random.default_rng(0).lognormal(size=(80, 3))
    return gc.explain(table, n_null=19)


def several_variables():
    walkers = gc.read(ROOT / "tests/released/2efac2f/walkers.csv", variables="all")
    return gc.discover(walkers, k=3, n_null=39, n_components=1)


@pytest.mark.parametrize(
    "analysis",
    [
        gappy_and_smoothed,
        skewed,
        several_variables,
        lambda: gc.explain(gc.load_example("penguins"), n_null=19),
        lambda: gc.discover(gc.load_example("penguins"), n_null=39, n_components=1),
    ],
)
def test_other_words_change_nothing_but_the_words(monkeypatch, analysis):
    def shouted(self, template, **fields):
        parts = re.split(r"(\{(?:[^{}]|\{\w+\})*\})", template)
        loud = "".join(part if part.startswith("{") else part.upper() for part in parts)
        return self.vformat(loud, (), fields)

    def outcome():
        return json.dumps(analysis().to_dict(), ensure_ascii=False)

    usual = outcome()
    monkeypatch.setattr(remarks._Words, "format", shouted)
    assert (loud := outcome()) != usual
    assert loud.lower() == usual.lower()
