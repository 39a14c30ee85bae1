"""``Analysis``: all that the user has decided, as one immutable value."""

import hashlib
import inspect
import secrets
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from types import MappingProxyType
from typing import Any

from gofcore.analysis.settings import SETTINGS, Settings
from gofcore.base.errors import check_count
from gofcore.base.results import to_plain
from gofcore.data.preparation import PreparationStep
from gofcore.io.origin import LOADERS, MOST_SIMULATED, Origin
from gofcore.workspace.steps import Step, steps_with_terms


def new_key() -> str:
    """128 random bits, so that nobody can guess another's."""
    return secrets.token_hex(16)


@dataclass(frozen=True)
class NewFile:
    """A file of observations to check against the sample."""

    name: str
    content: bytes = field(repr=False)

    @cached_property
    def fingerprint(self) -> str:
        return hashlib.sha256(self.content).hexdigest()[:32]


@dataclass(frozen=True)
class Analysis:
    """A source with its reading options, the steps, the settings, and the pages' own choices.

    Attributes
    ----------
    given : mapping
        The settings that the user has set.
    choices : mapping
        What is selected or shown on the pages, as JSON values. They may come from an address or an
        archive, so a page checks each against what it offers.
    key : str
        Names the analysis in a store. It holds through all changes but that to another data set.
    last_change : str
        The change that led here, in words.
    """

    origin: Origin
    steps: tuple[Step, ...] = ()
    given: Mapping[str, Any] = field(default_factory=dict)
    choices: Mapping[str, Any] = field(default_factory=dict)
    key: str = field(default_factory=new_key, compare=False)
    last_change: str = field(default="", compare=False)
    new_data: NewFile | None = None

    def __post_init__(self) -> None:
        given = {name: value for name, value in self.given.items() if value not in (None, ())}
        choices = {name: value for name, value in self.choices.items() if value not in (None, [])}
        object.__setattr__(self, "given", MappingProxyType(given))
        object.__setattr__(self, "choices", MappingProxyType(to_plain(choices)))

    @property
    def settings(self) -> Settings:
        return Settings(**self.given)

    @property
    def preparation(self) -> tuple[PreparationStep, ...]:
        """The steps as `prepare` takes them."""
        return tuple(step.call for step in self.steps)

    @property
    def remedies(self) -> dict[str, list[str]]:
        """The terms that each remedy allowed for, by its place among the steps."""
        return {str(place): [*x.terms] for place, x in enumerate(self.steps) if x.is_remedy}

    def to_plain(self) -> dict[str, Any]:
        """As JSON values, without a file's content."""
        return {
            "source": self.origin.kind,
            "options": self.origin.options,
            "steps": self.preparation,
            "remedies": self.remedies,
            "settings": dict(self.given),
            "choices": dict(self.choices),
            "last_change": self.last_change,
        }

    @classmethod
    def from_plain(cls, stored: Mapping[str, Any], name: str, content: bytes) -> "Analysis":
        """From untrusted JSON. A setting that this release does not know is ignored."""
        kind, options = stored["source"], dict(stored["options"])
        if kind == "file":
            origin = Origin(kind, options, name, content)
        else:
            inspect.signature(LOADERS[kind]).bind(**options)
            check_count("n", options.get("n", 1), maximum=MOST_SIMULATED)
            check_count("rng", options.get("rng", 0), minimum=0)
            origin = Origin(kind, options)
        settings = dict(stored["settings"])
        known = (each for each in SETTINGS if settings.get(each) is not None)
        given = {each: SETTINGS[each].checked(each, settings[each]) for each in known}
        steps = steps_with_terms(stored["steps"], stored.get("remedies"), given.get("adjust", ()))
        choices, last_change = dict(stored.get("choices", {})), str(stored.get("last_change", ""))
        return cls(origin, steps, given, choices, last_change=last_change)
