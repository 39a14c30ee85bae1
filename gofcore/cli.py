"""The ``gofcore`` command."""

import argparse
import io
import json
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from tqdm import tqdm

import gofcore as gc
from gofcore.cli_data import add_data_options, origin_of
from gofcore.data.bases import BASES
from gofcore.launch import launch
from gofcore.montecarlo import DEFAULT_N_NULL, Progress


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
        request = {
            "file": str(arguments.file.expanduser().resolve()),
            "options": origin.options,
            "steps": steps,
        }
    return launch(request, arguments.host, arguments.port, not arguments.no_browser)


def _test(arguments: argparse.Namespace) -> int:
    data = gc.prepare(origin_of(arguments).load(), arguments.prepare)
    with _progress_bar() as progress:
        result = gc.gaussianity_test(
            data,
            basis=arguments.basis,
            k=arguments.k,
            smooth=arguments.smooth,
            n_null=arguments.n_null,
            rng=arguments.seed,
            progress=progress,
        )
    print(
        json.dumps(result.to_dict())
        if arguments.json
        else f"{data.name}: {data}. {' '.join(data.notes)}\n{result}"
    )
    return 0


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
    test.add_argument("file", type=Path, metavar="FILE")
    test.add_argument("--basis", choices=BASES, default="fpca")
    test.add_argument("-k", type=int, help="dimension searched; default min(21, n/4, rank)")
    test.add_argument("--smooth", type=int, metavar="N", help="first smooth by N B-splines")
    test.add_argument("--n-null", type=int, default=DEFAULT_N_NULL, help="null replicates")
    test.add_argument("--seed", type=int, default=0)
    test.add_argument("--json", action="store_true", help="print the whole result as JSON")
    for command in (app, test):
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
