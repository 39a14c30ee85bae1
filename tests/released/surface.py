"""What a release promises, in a form that can be stored and compared.

``python -m tests.released.surface FOLDER``, run on a release's own checkout, pins that release.
The folder's name is the release's commit, and ``PINS`` says what it gets.
"""

import contextlib
import inspect
import io
import json
import re
import sys
import zipfile
from pathlib import Path

import numpy as np

import gofcore as gc
from gofcore import plots
from gofcore.cli import main
from gofcore.data.preparation import STEPS

REPORT = ["-k", "4", "--basis", "fourier", "--n-null", "99", "--prepare", "drop:labels=c3"]
ADDRESS = {
    "v": "1",
    "simulation": '{"rng": 5, "n": 90, "alternative": "L3"}',
    "steps": '[{"step": "restrict", "start": 0, "stop": 0.5}]',
    "basis": "haar",
    "k": "4",
    "smooth": "20",
    "level": "0.1",
    "n_null": "199",
    "n_components": "2",
    "method": "orthogonal",
    "phi": "power",
    "gamma": "1.5",
    "reference": "t",
    "df": "6.0",
    "criterion": "analytic",
    "n_directions": "1",
    "trim": "True",
    "lesson": "Plant a component",
}
STUDY_REPORT = ["-k", "4", "--n-null", "99", "--adjust", "dose", "--covariates", "dose"]
STUDY_ADDRESS = {
    "v": "1",
    "example": "penguins",
    "steps": json.dumps(
        [{"step": "remedy", "name": "allow for sex", "steps": [{"step": "drop", "labels": ["4"]}]}]
    ),
    "adjust": '["sex"]',
    "dependence": "none",
    "gaps": "draw",
    "n_null": "199",
}


# What the Report page was set to when it gave 2efac2f's archive, gofcore.zip.
WALKERS_REPORT = [
    *("--variables", "hip", "--variables", "knee", "--prepare", "log"),
    *("-k", "4", "--n-null", "199", "--adjust", "arm"),
]
VISITS_ADDRESS = {"v": "1", "example": "visits", "steps": '[{"step": "log"}]', "n_null": "199"}


def parameters(function):
    return [
        [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for each in inspect.signature(function).parameters.values()
    ]


def signatures():
    public = {name: getattr(gc, name) for name in gc.__all__ if name != "InputError"}
    public |= {f"plots.{name}": getattr(plots, name) for name in plots.__all__}
    public |= {f"step {name}": step for name, step in STEPS.items()}
    methods = {
        f"{name}.{method}": function
        for name, kind in public.items()
        if inspect.isclass(kind)
        for method, function in inspect.getmembers(kind, inspect.isfunction)
        if not method.startswith("_") and function.__module__.startswith("gofcore")
    }
    return {name: parameters(function) for name, function in (public | methods).items()}


def printed(*words):
    with contextlib.redirect_stdout(io.StringIO()) as output, contextlib.suppress(SystemExit):
        main([str(word) for word in words])
    return output.getvalue()


def flags():
    """Each command's flags, with the choices of those that list them."""
    found = {}
    for command in re.findall(r"(?m)^    (\w+) ", printed("--help")):
        usage = printed(command, "--help").split("\n\n")[0]
        listed = re.findall(r"[\[ ](--?[a-z][\w-]*)(?:\s+\{(.*?)\})?", usage)
        found[command] = {flag: choices.split(",") if choices else [] for flag, choices in listed}
    return found


def results(folder):
    curves, table = gc.read(folder / "curves.csv"), gc.read(folder / "table.csv")
    quick, small = {"n_null": 39, "rng": 1}, {"n_null": 39, "k": 4}
    positive = gc.Curves(np.exp(curves.values / 10), curves.grid)
    return {
        "verdict": gc.gaussianity_test(curves, **small),
        "verdict on an array": gc.gaussianity_test(table.values, **quick),
        "verdict without some": gc.gaussianity_test(curves, exclude=["c1"], smooth=8, **small),
        "pursuit": gc.pursuit_test(curves, basis="fourier", **small),
        "sweep": gc.sweep(curves, k_max=4, **quick),
        "spline sweep": gc.sweep(curves, basis="bspline", k_max=4, **quick),
        "decomposition": gc.decompose(table, n_components=2, **quick),
        "ghhk": gc.ghhk_test(curves, **quick),
        "max": gc.max_test(curves, **small),
        "divergence": gc.divergence_pursuit(table, **quick),
        "trimmed t": gc.divergence_pursuit(curves, reference="t", trim=True, **small),
        "cone": gc.confidence_cone(table, **quick),
        "direction": gc.direction_test(table, [1, 0, 0], **quick),
        "copula": gc.copula_test(table, **quick),
        "copula of scores": gc.copula_test(curves, copula="t", **small),
        "regression": gc.projection_regression(table, [1, 0, 0]),
        "projections": gc.random_projection_test(curves, **quick),
        "prices": gc.black_scholes_test(positive, **quick),
        "randomized": gc.randomized_test(table.values[:, 0], **quick),
        "process": gc.gaussian_process_test(curves, covariance="ou", **quick),
        "uniformity": gc.uniformity_test(table.values % 1, **quick),
        "mardia": gc.classical_test(table, **quick),
        "shapiro": gc.classical_test(curves, test="shapiro", **small),
    }


def real_sample_results():
    """Of what came after 8f4cf01. They use the examples, so that they have something to find."""
    curves, table = gc.load_example("elnino"), gc.load_example("penguins")
    holed = np.where(np.arange(curves.values.size).reshape(-1, 12) % 29, curves.values, np.nan)
    small = {"n_null": 39, "k": 4}
    return {
        "serial": gc.gaussianity_test(curves, dependence="serial", **small),
        "adjusted": gc.gaussianity_test(curves, adjust="trend", **small),
        "gaps": gc.gaussianity_test(gc.Curves(holed), **small),
        "groupwise": gc.groupwise_test(table, n_null=39),
        "early stopping": gc.decompose(curves, k=4),
        "discovery": gc.discover(curves, k=4),
        "explanation": gc.explain(table),
    }


def study_results(folder):
    """On curves with two groups, a covariate, an outlier and a gap."""
    curves, small = gc.read(folder / "study.csv", covariates=["dose"]), {"n_null": 99, "k": 4}
    return {
        "study verdict": gc.gaussianity_test(curves, adjust=["arm*dose", "trend"], **small),
        "study discovery": gc.discover(curves, **small),
        "study explanation": gc.explain(curves, registration=False, **small),
        "study within groups": gc.groupwise_test(curves, by="arm", n_null=39),
    }


def study_objects(folder, found):
    """What programs reach through a result, or get from other calls."""
    curves = gc.read(folder / "study.csv", covariates=["dose"])
    discovery, why = found["study discovery"], found["study explanation"]
    verdict, steps = found["study verdict"], gc.decompose(curves, k=4, n_null=39).steps
    return found | {
        "curves": curves,
        "table": gc.load_example("penguins"),
        "component": discovery.components[0],
        "outlier": discovery.outlier_details[0],
        "cause": why.best,
        "band": why.band,
        "evidence": verdict.strongest,
        "driver": verdict.drivers()[0][0],
        "moment component": steps[0],
        "estimator": gc.Discover(k=4, n_null=39).fit(curves),
    }


def study_tables(objects):
    """The columns of each DataFrame, and the cells beside a sample's values."""
    frames = {name: each.to_frame() for name, each in objects.items() if hasattr(each, "to_frame")}
    beside = ("labels", "groups", "covariates", "label_name", "group_name")
    return {name: dict.fromkeys(map(str, frame.columns), 0) for name, frame in frames.items()} | {
        "beside": json.loads(json.dumps({x: getattr(objects["curves"], x) for x in beside}))
    }


def curve_kind_objects(folder):
    """Of what came after 59e0879: several variables, times of their own, the tour, the lineup."""
    walkers, visits = gc.read(folder / "walkers.csv", variables="all"), gc.load_example("visits")
    small = {"n_null": 99, "k": 4}
    discovery = gc.discover(walkers, **small)
    return {
        "walkers": walkers,
        "visits": visits,
        "walkers verdict": gc.gaussianity_test(walkers, **small),
        "walkers pursuit": gc.pursuit_test(walkers, **small),
        "walkers discovery": discovery,
        "walkers explanation": gc.explain(walkers, **small),
        "walkers tour": gc.explore(walkers, **small),
        "walkers lineup": gc.lineup(walkers, k=4, rng=0),
        "visits pursuit": gc.pursuit_test(visits, n_null=99),
        "visits verdict": gc.gaussianity_test(visits, n_null=99),
        "group": discovery.cluster_details[0],
    }


def command_outputs(folder):
    words = [folder / "study.csv", *STUDY_REPORT, "--json"]
    more = {"test": [], "discover": [], "explain": ["--no-registration"]}
    return {name: json.loads(printed(name, *words, *flags)) for name, flags in more.items()}


def attributes(result):
    ours = (name for name in dir(result) if not name.startswith("_"))
    if isinstance(result, gc.Discover):  # the rest is scikit-learn's, and varies with its version
        return [name for name in ours if name in vars(result) or name in vars(gc.Discover)]
    return list(ours)


def unpacked(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def exported(source, flags, destination):
    printed("report", source, *flags, "-o", destination / "all.zip")
    files = {Path(name).name: x for name, x in unpacked(destination / "all.zip").items()}
    (destination / "all.zip").unlink()
    return {name: files[name] for name in files.keys() - {"report.html", source.name}}


def page_findings(page, address):
    from tests.app.driver import opened

    app = opened(page, **address)
    assert [error.value for error in app.error] == []
    return [each.value for each in app.subheader], dict(app.query_params)


def pin_json(folder, found, **more):
    stored = {
        "signatures": signatures(),
        "flags": flags(),
        "attributes": {name: attributes(result) for name, result in found.items()},
        "results": {x: each.to_dict() for x, each in found.items() if isinstance(each, gc.Result)},
    }
    for name, content in (stored | more).items():
        lines = (f"{json.dumps(key)}: {json.dumps(item)}" for key, item in content.items())
        (folder / f"{name}.pinned.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


def pin_exports(folder, source, flags):
    for name, content in exported(folder / source, flags, folder).items():
        (folder / name.replace(".py", ".py.txt")).write_bytes(content)  # safe from formatters


def first_findings(address):
    from pages.shared.frame import PAGES

    return {page: page_findings(page, address)[0][0] for page in PAGES.values()}


def pin_papers_methods(folder):
    pin_json(folder, results(folder), pages=first_findings(ADDRESS))
    pin_exports(folder, "curves.csv", REPORT)


def pin_study(folder):
    objects = study_objects(folder, study_results(folder))
    more = {"tables": study_tables(objects), "commands": command_outputs(folder)}
    pin_json(folder, objects, pages=first_findings(STUDY_ADDRESS), **more)
    pin_exports(folder, "study.csv", STUDY_REPORT)


def pin_curve_kinds(folder):
    """Its archive was downloaded from the Report page, in a browser."""
    pin_json(folder, curve_kind_objects(folder), pages=first_findings(VISITS_ADDRESS))


PINS = {
    "8f4cf01": pin_papers_methods,
    "e67eae5": lambda folder: pin_json(folder, real_sample_results()),
    "59e0879": pin_study,
    "2efac2f": pin_curve_kinds,
}

if __name__ == "__main__":
    PINS[Path(sys.argv[1]).name](Path(sys.argv[1]))
