"""The ``gofcore`` command."""

import argparse
import io
import json
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from tqdm import tqdm

import gofcore as gc
from gofcore.analysis.account import despite_the_verdict, outliers_and_groups
from gofcore.analysis.catalogue import GAUSSIANITY, TESTS, compare, one_variable
from gofcore.analysis.settings import SETTINGS, Setting, Settings, settings_in
from gofcore.base.cache import one_analysis
from gofcore.base.results import RESULT_FORMAT
from gofcore.cli.launch import launch
from gofcore.cli.reading import add_data_options, origin_of
from gofcore.cli.screening import add_screen_options
from gofcore.data.preparation import apply_steps
from gofcore.data.sample import Sample
from gofcore.divergence.search import DIVERGENCES
from gofcore.goodness.covariances import PROCESSES
from gofcore.goodness.edf import DISTANCES
from gofcore.goodness.families import FAMILIES
from gofcore.io.reading.sources import user_path
from gofcore.io.saving import replacing
from gofcore.montecarlo import Progress
from gofcore.pursuit.groupwise import grouping_factor
from gofcore.workspace.analysis import Analysis
from gofcore.workspace.archive import is_archive
from gofcore.workspace.steps import Step

_FILE_HELP = "a file, a folder or several files with one curve each, or - for standard input"
# Each is a keyword of the tests that take it.
_TEST_OPTIONS: dict[str, dict[str, Any]] = {
    "n_projections": {"type": int},
    "statistic": {"choices": DISTANCES},
    "family": {"choices": FAMILIES},
    "divergence": {"choices": DIVERGENCES},
    "copula": {"choices": ["gaussian", "t"]},
    "covariance": {"choices": PROCESSES},
    "mean": {"type": float},
    "variance": {"type": float},
    "rate": {"type": float},
    "beta": {"type": float},
    "by": {"metavar": "NAME"},
}


@contextmanager
def _progress_bar() -> Iterator[Progress]:
    """A bar on standard error, so that standard output holds only the result."""
    with tqdm(desc="Simulating", unit="", leave=False, disable=None) as bar:

        def advance(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        yield advance


def _app(arguments: argparse.Namespace) -> int:
    request = None
    if Path("-") in arguments.file:
        raise gc.InputError("The dashboard cannot read standard input. Give it a file.")
    if arguments.file:
        origin, steps = origin_of(arguments), arguments.prepare
        if not is_archive(origin.content):
            gc.prepare(origin.load(), steps)  # a bad file is reported before a browser opens
        elif origin.options or steps:
            raise gc.InputError("A saved analysis has its own options and steps. Leave them out.")
        else:
            gc.open_analysis(origin.content)
        file = [str(user_path(each).resolve()) for each in arguments.file]
        request = {"file": file, "options": origin.options, "steps": steps}
    in_memory = arguments.shared or arguments.keep_nothing
    browser, url = not arguments.no_browser, arguments.public_url
    return launch(request, arguments.host, arguments.port, browser, in_memory, url)


def _given(arguments: argparse.Namespace, names: Iterable[str]) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(arguments, name, None)) is not None}


def _test_options(arguments: argparse.Namespace) -> dict[str, Any]:
    given = _given(arguments, (*SETTINGS, "rng", *_TEST_OPTIONS))
    if arguments.test == "sweep" and "k" in given:
        given["k_max"] = given.pop("k")
    entry = TESTS.get(arguments.test, TESTS["verdict"])
    unused = [name for name in given if not entry.takes(name)]
    if arguments.column is not None and arguments.test != "randomized":
        unused.append("column")
    if unused:
        raise gc.InputError(f"The test '{arguments.test}' has no option {unused[0]}. Leave it out.")
    return given


def _without_drivers(verdict: gc.Verdict) -> str:
    return verdict._under(verdict.headline())  # noqa: SLF001


def _verdict_text(verdict: gc.Verdict, data: Sample, options: dict[str, Any]) -> str:
    """The verdict, with the outliers and groups that the other commands name."""
    found = outliers_and_groups(data, **options)
    remark = despite_the_verdict(verdict, found, 0.05)
    return f"{_without_drivers(verdict)}\n{remark or found.headline}"


def _all_tests(data: Sample, options: dict[str, Any]) -> tuple[dict[str, Any], str]:
    verdict = gc.gaussianity_test(data, **options)
    rows = [compare(name, data, 0.05, **options) for name in GAUSSIANITY]
    plain = {
        "format": RESULT_FORMAT,
        "verdict": verdict.to_dict(),
        "tests": [row.to_dict() for row in rows],
    }
    lines = (f"{GAUSSIANITY[r.name].title:<26}{r.pvalue_text:<12}{r.remark}" for r in rows)
    return plain, "\n".join([_without_drivers(verdict), *lines])


def _one_test(
    name: str, data: Sample, options: dict[str, Any], with_text: bool
) -> tuple[dict[str, Any], str]:
    result = TESTS[name].run(data, **options)
    plain, text = result.to_dict(), str(result)
    if name == "verdict":
        text = _verdict_text(result, data, options) if with_text else ""
        if by := grouping_factor(data, options.get("adjust", ())):
            within = gc.groupwise_test(data, by=by, **options)
            plain["groupwise_test"] = within.to_dict()
            text += f"\n{within.summary()}"
        paper = gc.pursuit_test(data, **options)
        plain["pursuit_test"] = paper.to_dict()
        text += f"\nFor comparison only, the paper's test: {paper.pvalue_text}."
    return plain, text


def _test(arguments: argparse.Namespace) -> int:
    data = apply_steps(origin_of(arguments).load(), arguments.prepare)
    heading = f"{data.name}: {data}. {' '.join(data.notes)}"
    options = _test_options(arguments)
    if arguments.column is not None:
        data = one_variable(data, arguments.column)
    with _progress_bar() as progress:
        options["progress"] = progress
        if arguments.test == "all":
            plain, text = _all_tests(data, options)
        else:
            plain, text = _one_test(arguments.test, data, options, not arguments.json)
    print(json.dumps(plain) if arguments.json else f"{heading}\n{text}")
    return 0


def _settings(arguments: argparse.Namespace) -> Settings:
    given = _given(arguments, SETTINGS)
    return Settings(**{name: SETTINGS[name].kind(value) for name, value in given.items()})


def _describe(function: Callable[..., Any], arguments: argparse.Namespace) -> int:
    data = apply_steps(origin_of(arguments).load(), arguments.prepare)
    options = _settings(arguments).keywords(function) | _given(arguments, ["rng", "registration"])
    options |= _given(arguments, ["formula"])
    with _progress_bar() as progress:
        result = function(data, progress=progress, **options)
    text = f"{data.name}: {data}. {' '.join(data.notes)}\n{result}"
    if isinstance(result, gc.Explanation | gc.ModelCheck):
        text += f"\nFor a methods section: {result.methods_sentence}"
    print(json.dumps(result.to_dict()) if arguments.json else text)
    return 0


def _report(arguments: argparse.Namespace) -> int:
    from gofcore.report.contents import analyse
    from gofcore.report.files import bundle, exports

    steps = tuple(map(Step, arguments.prepare))
    analysis = Analysis(origin_of(arguments), steps, vars(_settings(arguments)))
    output = user_path(arguments.output)
    if any(output.resolve() == user_path(each).resolve() for each in arguments.file):
        raise gc.InputError(
            "The report would overwrite the data file. Choose another name with -o."
        )
    suffix = output.suffix.lower()
    if suffix not in ("", ".html", ".htm", ".zip"):
        raise gc.InputError(
            f"A report cannot be written as {suffix}. End its name in .html or .zip; for a PDF, "
            "print the HTML file from a browser."
        )
    data = apply_steps(analysis.origin.load(), analysis.preparation)
    with replacing(output) as file, _progress_bar() as progress:
        report = analyse(analysis, data, progress)
        file.write(
            bundle(report) if suffix == ".zip" else exports(report)["report.html"]().encode()
        )
    decision = [report.model.headline] if report.model else []
    print(*report.account.values(), *decision, f"Wrote {output}.", sep="\n")
    return 0


def _add_settings(command: argparse.ArgumentParser, offered: dict[str, Setting]) -> None:
    command.add_argument("file", nargs="+", type=Path, metavar="FILE", help=_FILE_HELP)
    for name, how in offered.items():
        flag = f"-{name}" if len(name) == 1 else "--" + name.replace("_", "-")
        details: dict[str, Any] = {"type": how.kind}
        if how.kind is tuple:
            details = {"action": "append", "metavar": "NAME"}
        elif how.kind is str:
            details = {"choices": how.menu} if how.menu else {"metavar": "NAME"}
        command.add_argument(flag, help=how.help or how.label, **details)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="gofcore",
        description="Find the non-Gaussian part of curves or a table. "
        "Without a command, opens the dashboard.",
    )
    parser.add_argument("--version", action="version", version=gc.__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    app = commands.add_parser(
        "app", help="open the dashboard, on FILE or a saved zip if one is given"
    )
    app.set_defaults(run=_app)
    app.add_argument("file", nargs="*", type=Path, metavar="FILE")
    app.add_argument("--host", default="127.0.0.1", help="address to listen on (%(default)s)")
    app.add_argument("--port", type=int, help="default: the first free one from 8501")
    app.add_argument("--no-browser", action="store_true", help="do not open a browser")
    app.add_argument(
        "--keep-nothing",
        action="store_true",
        help="write nothing to disk; analyses end with the server",
    )
    app.add_argument(
        "--shared",
        action="store_true",
        help="others use this server, as through a proxy: keep analyses in memory, and list none",
    )
    app.add_argument(
        "--public-url",
        metavar="URL",
        help="the address at which a proxy offers the dashboard; implies --shared",
    )

    test = commands.add_parser("test", help="test FILE and print the result")
    test.set_defaults(run=_test)
    sidebar = settings_in("main", "expert")
    _add_settings(test, {name: how for name, how in sidebar.items() if name != "level"})
    test.add_argument("--test", choices=[*TESTS, "all"], default="verdict")
    particular = test.add_argument_group("options of particular tests")
    particular.add_argument("--column", help="the column or grid point for the randomized test")
    for name, details in _TEST_OPTIONS.items():
        particular.add_argument("--" + name.replace("_", "-"), **details)

    report = commands.add_parser("report", help="write a report on FILE")
    report.set_defaults(run=_report)
    _add_settings(report, sidebar | settings_in("model", "decomposition"))
    report.add_argument(
        "-o",
        "--output",
        type=Path,
        default=Path("report.html"),
        help="a .zip also holds the tables, JSON and script",
    )

    explain = commands.add_parser("explain", help="say why FILE is not Gaussian, and what to do")
    explain.set_defaults(run=partial(_describe, gc.explain))
    _add_settings(
        explain, sidebar | {name: SETTINGS[name] for name in ("n_clusters", "outlier_cut")}
    )
    explain.add_argument(
        "--registration", action=argparse.BooleanOptionalAction, help="try aligning curves"
    )

    discover = commands.add_parser("discover", help="name FILE's outliers, groups and components")
    discover.set_defaults(run=partial(_describe, gc.discover))
    _add_settings(
        discover,
        sidebar | {name: SETTINGS[name] for name in ("n_components", "n_clusters", "outlier_cut")},
    )

    check = commands.add_parser("check", help="check a model of FILE: do its conclusions hold?")
    check.set_defaults(run=partial(_describe, gc.check_model))
    check.add_argument("--formula", required=True, help="such as 'arm*task + (1|subject)'")
    _add_settings(check, {name: how for name, how in sidebar.items() if name != "adjust"})

    screen = commands.add_parser("screen", help="say which of NEW are unlike a reference")
    add_screen_options(screen)

    for command in (test, explain, discover, check):
        command.add_argument("--seed", dest="rng", type=int, metavar="SEED")
    for command in (test, explain, discover, check, screen):
        command.add_argument("--json", action="store_true", help="print the whole result as JSON")
    for command in (app, test, explain, discover, check, screen, report):
        add_data_options(command)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help", "--version")):
        words.insert(0, "app")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # for consoles without ≤ or é
    try:
        try:
            arguments = _parser().parse_args(words)
            with one_analysis():
                return arguments.run(arguments)
        finally:
            sys.stdout.flush()
    except BrokenPipeError:  # the reader, such as head, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except gc.InputError as error:
        print(f"gofcore: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
