"""The ``gofcore`` command."""

import argparse
import io
import json
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from tqdm import tqdm

import gofcore as gc
from gofcore.analysis.catalogue import GAUSSIANITY, TESTS, one_variable, side_by_side_row
from gofcore.base.results import RESULT_FORMAT
from gofcore.cli.launch import launch
from gofcore.cli.reading import add_data_options, origin_of
from gofcore.data.bases import BASES
from gofcore.divergence.search import DIVERGENCES
from gofcore.goodness.covariances import PROCESSES
from gofcore.goodness.edf import DISTANCES
from gofcore.goodness.families import FAMILIES
from gofcore.montecarlo import DEFAULT_N_NULL, Progress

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
    if arguments.file is not None:
        origin, steps = origin_of(arguments), arguments.prepare
        gc.prepare(origin.load(), steps)  # a bad file is reported here, before a browser opens
        file = str(arguments.file.expanduser().resolve())
        request = {"file": file, "options": origin.options, "steps": steps}
    return launch(request, arguments.host, arguments.port, not arguments.no_browser)


def _given_options(arguments: argparse.Namespace) -> dict[str, Any]:
    names = ("basis", "k", "smooth", "n_null", "rng", *_TEST_OPTIONS)
    given = {name: value for name in names if (value := getattr(arguments, name)) is not None}
    if arguments.test == "sweep" and "k" in given:
        given["k_max"] = given.pop("k")
    entry = TESTS.get(arguments.test, TESTS["verdict"])
    unused = [name for name in given if not entry.takes(name)]
    unused += ["column"] * (arguments.column is not None and arguments.test != "randomized")
    if unused:
        raise gc.InputError(f"The test '{arguments.test}' has no option {unused[0]}. Leave it out.")
    return given


def _test(arguments: argparse.Namespace) -> int:
    data = gc.prepare(origin_of(arguments).load(), arguments.prepare)
    heading = f"{data.name}: {data}. {' '.join(data.notes)}"
    options = _given_options(arguments)
    if arguments.column is not None:
        data = one_variable(data, arguments.column)
    with _progress_bar() as progress:
        options["progress"] = progress
        if arguments.test == "all":
            verdict = TESTS["verdict"].run(data, **options)
            rows = [side_by_side_row(name, data, 0.05, **options) for name in GAUSSIANITY]
            plain = {"format": RESULT_FORMAT, "verdict": verdict.to_dict(), "tests": rows}
            lines = [f"{row['Test']:<26}{row['p-value']:<12}{row['Good at']}" for row in rows]
            text = "\n".join([str(verdict), *lines])
        else:
            result = TESTS[arguments.test].run(data, **options)
            plain, text = result.to_dict(), str(result)
            if arguments.test == "verdict":
                paper = gc.pursuit_test(data, **options)
                plain["pursuit_test"] = paper.to_dict()
                text += f"\nFor comparison only, the paper's test: {paper.pvalue_text}."
    print(json.dumps(plain) if arguments.json else f"{heading}\n{text}")
    return 0


def _report(arguments: argparse.Namespace) -> int:
    from gofcore.report.analysis import Settings, analyse
    from gofcore.report.files import bundle, exports

    origin, steps, output = origin_of(arguments), tuple(arguments.prepare), arguments.output
    if output.exists() and output.samefile(arguments.file.expanduser()):
        raise gc.InputError(
            "The report would overwrite the data file. Choose another name with -o."
        )
    settings = Settings(arguments.basis or "fpca", arguments.k, arguments.smooth, arguments.n_null)
    with _progress_bar() as progress:
        analysis = analyse(origin, steps, gc.prepare(origin.load(), steps), settings, progress)
    content = (
        bundle(analysis) if output.suffix == ".zip" else exports(analysis)["report.html"]().encode()
    )
    try:
        output.write_bytes(content)
    except OSError as error:
        raise gc.InputError(
            f"Cannot write '{output}': {error.strerror}. Choose another place."
        ) from None
    print(f"{analysis.verdict.summary()}\nWrote {output}.")
    return 0


def _add_analysis_options(command: argparse.ArgumentParser) -> None:
    command.add_argument("file", type=Path, metavar="FILE")
    command.add_argument("--basis", choices=BASES, help="default: fpca")
    command.add_argument("-k", type=int, help="dimension searched; default min(21, n/4, rank)")
    command.add_argument("--smooth", type=int, metavar="N", help="first smooth by N B-splines")
    command.add_argument("--n-null", type=int, default=DEFAULT_N_NULL, help="null replicates")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="gofcore",
        description="Find the non-Gaussian part of curves or a table. "
        "Without a command, opens the dashboard.",
    )
    parser.add_argument("--version", action="version", version=gc.__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    app = commands.add_parser("app", help="open the dashboard, on FILE if one is given")
    app.set_defaults(run=_app)
    app.add_argument("file", nargs="?", type=Path, metavar="FILE")
    app.add_argument("--host", default="127.0.0.1", help="address to listen on (%(default)s)")
    app.add_argument("--port", type=int, help="default: the first free one from 8501")
    app.add_argument("--no-browser", action="store_true", help="do not open a browser")

    test = commands.add_parser("test", help="test FILE and print the result")
    test.set_defaults(run=_test)
    _add_analysis_options(test)
    test.add_argument("--test", choices=[*TESTS, "all"], default="verdict")
    test.add_argument("--seed", dest="rng", type=int, metavar="SEED")
    test.add_argument("--json", action="store_true", help="print the whole result as JSON")
    particular = test.add_argument_group("options of particular tests")
    particular.add_argument("--column", help="the column or grid point for the randomized test")
    for name, details in _TEST_OPTIONS.items():
        particular.add_argument("--" + name.replace("_", "-"), **details)

    report = commands.add_parser("report", help="write a report on FILE")
    report.set_defaults(run=_report)
    _add_analysis_options(report)
    report.add_argument(
        "-o",
        "--output",
        type=Path,
        default=Path("report.html"),
        help="a .zip also holds the tables, JSON and script",
    )

    for command in (app, test, report):
        add_data_options(command)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help", "--version")):
        words.insert(0, "app")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # for consoles without ≤ or é
    arguments = _parser().parse_args(words)
    try:
        return arguments.run(arguments)
    except gc.InputError as error:
        print(f"gofcore: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
