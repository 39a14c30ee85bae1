import doctest
import re
import shlex
import shutil

import pytest

import gofcore as gc
from gofcore import plots
from gofcore.cli import main
from tests.helpers import ROOT

PAGES = {
    path: path.read_text("utf-8") for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
}
INTERFACE = PAGES[ROOT / "docs/interface.md"]


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(path, id=path.name, marks=[pytest.mark.slow] * (path.name == "guide.md"))
        for path in PAGES
        if ">>>" in PAGES[path]
    ],
)
def test_python_examples_give_what_they_show(page):
    code = "\n".join(re.findall(r"```pycon\n(.*?)```", PAGES[page], re.DOTALL))
    outcome = doctest.DocTestRunner().run(
        doctest.DocTestParser().get_doctest(code, {}, page.name, None, 0)
    )
    assert outcome.attempted > 0
    assert outcome.failed == 0


@pytest.mark.parametrize("command", re.findall(r"(?m)^gofcore (.*)", INTERFACE))
def test_command_examples_run(command, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "datasets", tmp_path / "datasets")
    monkeypatch.chdir(tmp_path)
    assert main(shlex.split(command)) == 0


def test_every_public_name_is_documented():
    assert [name for name in [*gc.__all__, *plots.__all__] if f"`{name}" not in INTERFACE] == []


def test_links_and_pictures_exist():
    links = [
        page.parent / link
        for page, text in PAGES.items()
        for link in re.findall(r"\]\(([^)#]+)", text)
    ]
    assert [link for link in links if not link.exists()] == []


def test_ci_runs_the_readmes_test_command():
    (command,) = re.findall(r"(?m)^.*/pytest$", PAGES[ROOT / "README.md"])
    assert command in (ROOT / ".ci/run").read_text()
