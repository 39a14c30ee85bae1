"""The one loop of every pursuit: find a direction, test it, remove it, and go on."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Protocol, Self, TypeVar

from gofcore.base.errors import InputError, check_count, check_level
from gofcore.base.results import level_out_of_reach
from gofcore.montecarlo.setup import Setup


class Tested(Protocol):
    @property
    def pvalue(self) -> float:
        """That of all that the earlier steps left."""


Rest = TypeVar("Rest")
Step = TypeVar("Step", bound=Tested)


@dataclass(frozen=True)
class StoppingRule:
    """Ends a pursuit after ``n_components`` steps or, without that, once the rest passes."""

    k: int
    level: float
    n_components: int | None = None
    share: float = 1.0  # of the level, for each test
    most: int | None = None  # components, unless their number is given

    @classmethod
    def checked(cls, level: float, n_components: int | None, setup: Setup) -> Self:
        """The rule for a user's arguments."""
        level, k = check_level(level), setup.scores.k
        if n_components is None:
            if problem := level_out_of_reach(setup.engine.n_null, level):
                raise InputError(problem)
            return cls(k, level)
        if check_count("n_components", n_components, minimum=0) > k:
            raise InputError(
                f"{n_components} components cannot be taken from k = {k} dimensions. "
                "Ask for fewer, or raise k."
            )
        return cls(k, level, int(n_components))

    def settings(self, setup: Setup) -> dict[str, object]:
        early: dict[str, object] = {"early_stopping": True} if setup.engine.adaptive else {}
        return {"n_components": self.n_components, "level": self.level, **early}

    def reached(self, taken: int, pvalue_of_rest: float) -> bool:
        """Whether to stop, having taken so many components."""
        if self.n_components is None:
            return pvalue_of_rest / self.share > self.level or taken == self.most
        return taken == self.n_components


def deflate(
    rest: Rest,
    find: Callable[[Rest], Step],
    remove: Callable[[Rest, Step], Rest],
    stop: StoppingRule,
) -> Iterator[tuple[Step, bool]]:
    """Each step, and whether its direction is a component. The first that is not ends them.

    ``find`` tests what is left and gives its least Gaussian direction; ``remove`` takes that out.
    """
    for taken in range(stop.k):
        step = find(rest)
        is_component = not stop.reached(taken, step.pvalue)
        yield step, is_component
        if not is_component or taken + 1 == stop.k:
            return
        rest = remove(rest, step)
