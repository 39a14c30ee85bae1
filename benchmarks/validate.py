"""python -m benchmarks.validate [SECTION ...] [--write]: the figures of the validation pages."""

import argparse
import os
from functools import partial
from pathlib import Path

from benchmarks.causes import band, causes, published_causes
from benchmarks.climbs import climbs
from benchmarks.comparison import comparison
from benchmarks.curve_kinds import own_times, variables
from benchmarks.discovery import classes, discovery, false_findings
from benchmarks.false_alarms import false_alarms
from benchmarks.findings import groups, outliers, seeds, simulated_groups
from benchmarks.lineups import lineups
from benchmarks.model_checks import beside_spm1d, model_checks, odd_subjects
from benchmarks.papers.cuesta import cuesta_tables
from benchmarks.papers.kolkiewicz import kolkiewicz_data, kolkiewicz_tables
from benchmarks.papers.others import liese_liu, martynov, touboul, verdict
from benchmarks.publishing import DOCS, hardware, publish
from benchmarks.real_samples import adjustment, dependence, early_stopping, gaps, seasons
from benchmarks.screening import screening
from benchmarks.studies import open_executor, run_cells
from gofcore.analysis.warmup import compile_kernels
from gofcore.montecarlo import setup

SECTIONS = {
    section.__name__: section
    for section in (
        verdict,
        comparison,
        false_alarms,
        dependence,
        seasons,
        gaps,
        adjustment,
        variables,
        own_times,
        early_stopping,
        outliers,
        groups,
        simulated_groups,
        seeds,
        classes,
        discovery,
        false_findings,
        causes,
        published_causes,
        band,
        lineups,
        climbs,
        model_checks,
        odd_subjects,
        beside_spm1d,
        screening,
        kolkiewicz_tables,
        kolkiewicz_data,
        cuesta_tables,
        liese_liu,
        martynov,
        touboul,
    )
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=", ".join(SECTIONS))
    parser.add_argument("--repetitions", type=int, default=400)
    parser.add_argument("--checkpoint", type=Path, default=Path("validation.jsonl"))
    parser.add_argument("--dask", metavar="ADDRESS", help='a scheduler\'s address, or "local"')
    parser.add_argument("--write", action="store_true", help="update the pages under docs/")
    arguments = parser.parse_args()
    pages = [DOCS / "validation.md", DOCS / "papers.md"] * arguments.write
    compile_kernels()
    setup.OTHER_DRAWS = 0  # further draws of the gaps give only the error of a p-value
    publish("hardware", hardware(), pages)
    with open_executor(arguments.dask, os.cpu_count() or 1) as executor:
        settings = {"repetitions": arguments.repetitions, "checkpoint": arguments.checkpoint}
        for name in arguments.sections or SECTIONS:
            text = SECTIONS[name](partial(run_cells, executor=executor, **settings))
            command = f"python -m benchmarks.validate {name} --repetitions {arguments.repetitions}"
            publish(name, f"`{command}`\n\n{text}", pages)


if __name__ == "__main__":
    main()
