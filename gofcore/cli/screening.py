"""The command ``gofcore screen``."""

import argparse
import json
from pathlib import Path

import gofcore as gc
from gofcore.cli.reading import origin_of
from gofcore.io.reading.options import ReadLog
from gofcore.io.reading.sources import content_of, user_path
from gofcore.io.saving import replacing
from gofcore.report.tables import screening_csv
from gofcore.screening.files import read_like
from gofcore.workspace.analysis import NewFile
from gofcore.workspace.archive import analysis_in, is_archive


def _screen(arguments: argparse.Namespace) -> int:
    origin, steps, log = origin_of(arguments), arguments.prepare, ReadLog()
    output = arguments.output and user_path(arguments.output)
    inputs = (user_path(each).resolve() for each in (*arguments.file, *arguments.new))
    if output and output.resolve() in inputs:
        raise gc.InputError("The results would overwrite a data file. Choose another name with -o.")
    if is_archive(origin.content):
        if origin.options or steps:
            raise gc.InputError("A saved analysis has its own options and steps. Leave them out.")
        saved = analysis_in(origin.content)
        origin, steps = saved.origin, saved.preparation
    reference, (content, name) = origin.load(log), content_of(arguments.new)
    gc.prepare(reference, steps)  # so that a bad step is not blamed on the new file
    new = read_like(NewFile(name, content), origin, log, reference, steps)
    result = gc.screen(new, reference, level=arguments.level, fdr=arguments.fdr, steps=steps)
    if output:
        with replacing(output) as file:
            file.write(screening_csv(result).encode())
    text = f"{name}: {new}, against {reference.name}: {reference}.\n{result}"
    print(json.dumps(result.to_dict()) if arguments.json else text)
    return 0


def add_screen_options(command: argparse.ArgumentParser) -> None:
    command.set_defaults(run=_screen)
    command.add_argument("new", nargs="+", type=Path, metavar="NEW", help="the new observations")
    command.add_argument(
        "--reference",
        dest="file",
        required=True,
        nargs="+",
        type=Path,
        metavar="FILE",
        help="the reference, or a report's zip; NEW is read and prepared in the same way",
    )
    command.add_argument("--level", type=float, default=0.05, help="for each one (%(default)s)")
    command.add_argument("--fdr", type=float, help="flag at this false discovery rate instead")
    command.add_argument("-o", "--output", type=Path, help="write every result to this CSV file")
