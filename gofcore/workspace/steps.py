"""The preparation steps of an analysis, and their names."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from gofcore.base.results import to_plain
from gofcore.data.preparation import PreparationStep
from gofcore.wording.phrases import terms_in_remedy

FOR_ANY_DATA: dict[str, dict[str, Any]] = {
    "Take logarithms": {"step": "log"},
    "Take a fitted power": {"step": "power"},
    "Take square roots": {"step": "power", "exponent": 0.5},
    "Subtract the previous observation": {"step": "difference"},
    "Remove a drift across observations": {"step": "detrend"},
    "Drop observations with gaps": {"step": "drop_gaps"},
    "Drop chosen observations": {"step": "drop"},
    "Drop duplicates": {"step": "drop_duplicates"},
}
FOR_CURVES: dict[str, dict[str, Any]] = {
    "Bridge (pin both ends to zero)": {"step": "bridge"},
    "Fill gaps": {"step": "fill_gaps"},
    "Normalise time to 0–100%": {"step": "normalise_time"},
    "Resample": {"step": "resample"},
    "Smooth": {"step": "smooth"},
    "Smooth, with an automatic penalty": {"step": "smooth", "functions": None},
    "Take the first derivative": {"step": "derivative"},
    "Take the second derivative": {"step": "derivative", "order": 2},
    "Align by shifts": {"step": "register"},
    "Align by smooth warps": {"step": "register", "method": "smooth"},
    "Align elastically": {"step": "register", "method": "elastic"},
    "Restrict the domain": {"step": "restrict"},
    "Difference along each curve": {"step": "difference", "along": True},
    "Remove each curve's own line": {"step": "detrend", "along": True},
    "Spectra: standard normal variate (SNV)": {"step": "snv"},
    "Spectra: multiplicative scatter correction (MSC)": {"step": "msc"},
    "Spectra: Savitzky–Golay filter or derivative": {"step": "savgol"},
}
FOR_GROUPS = {"Pick a group": {"step": "pick_group"}}
FOR_VARIABLES = {"Keep some variables": {"step": "pick_variables"}}
_TITLES = FOR_ANY_DATA | FOR_CURVES | FOR_GROUPS | FOR_VARIABLES
_TITLES |= {
    "Keep chosen observations": {"step": "keep"},
    "Name a group": {"step": "name_group"},
    "Add a factor": {"step": "add_factor"},
}


@dataclass(frozen=True)
class Step:
    """A preparation step. If it is a remedy, ``terms`` are what it added to ``adjust``."""

    call: PreparationStep
    terms: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "call", to_plain(self.call))  # as it will come back from a store

    @classmethod
    def remedy(
        cls, name: str, steps: Iterable[PreparationStep], terms: Iterable[str] = ()
    ) -> "Step":
        """A step that was chosen by looking at the data, so that later p-values are optimistic."""
        return cls({"step": "remedy", "name": name, "steps": list(steps)}, tuple(terms))

    @property
    def arguments(self) -> Mapping[str, Any]:
        return self.call if isinstance(self.call, Mapping) else {"step": self.call}

    @property
    def is_remedy(self) -> bool:
        return self.arguments.get("step") == "remedy"

    @property
    def parts(self) -> list["Step"]:
        """The steps that a remedy holds; or else this one."""
        if not self.is_remedy:
            return [self]
        return [part for each in self.arguments.get("steps", ()) for part in Step(each).parts]

    @property
    def title(self) -> str:
        """As in the menu of steps, to go within a sentence."""
        arguments = self.arguments
        if self.is_remedy:
            return str(arguments["name"])
        if arguments["step"] == "power" and arguments.get("exponent") not in (None, 0.5):
            return "take a power"
        fitting = (title for title, step in _TITLES.items() if step.items() <= arguments.items())
        title = max(fitting, key=lambda x: len(_TITLES[x]), default=str(arguments["step"]))
        return title.removeprefix("Spectra: ") if ":" in title else title.lower()

    def without(self, terms: Iterable[str]) -> "Step | None":
        """What is left of a remedy that no longer allows for these terms."""
        left = [term for term in self.terms if term not in terms]
        if len(left) == len(self.terms):
            return self
        titles = [part.title for part in self.parts] + [f"allow for {term}" for term in left]
        calls = (part.call for part in self.parts)
        return Step.remedy(", then ".join(titles), calls, left) if titles else None


def steps_with_terms(
    calls: Iterable[PreparationStep], remedies: Any, adjust: tuple[str, ...]
) -> tuple[Step, ...]:
    """Stored steps, each remedy with the terms of ``adjust`` that it brought."""
    steps = []
    for place, step in enumerate(map(Step, calls)):
        terms = remedies.get(str(place)) if isinstance(remedies, dict) else None
        if not step.is_remedy:
            terms = []
        elif not isinstance(terms, list):
            terms = terms_in_remedy(str(step.arguments.get("name")))
        steps.append(Step(step.call, tuple(term for term in adjust if term in terms)))
    return tuple(steps)
