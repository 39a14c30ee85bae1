"""When a pursuit that takes one direction after another ends."""

from gofcore.base.errors import InputError, check_count, check_level
from gofcore.montecarlo.engine import MonteCarlo
from gofcore.wording.phrases import level_out_of_reach


class StoppingRule:
    """Ends a pursuit after ``n_components`` steps or, without that, once the rest passes."""

    def __init__(self, level: float, n_components: int | None, k: int, engine: MonteCarlo) -> None:
        self.early = engine.adaptive
        self.level = check_level(level)
        self.n_components = n_components
        if n_components is not None:
            self.n_components = check_count("n_components", n_components, minimum=0)
            if n_components > k:
                raise InputError(
                    f"{n_components} components cannot be taken from k = {k} dimensions. "
                    "Ask for fewer, or raise k."
                )
        elif problem := level_out_of_reach(engine.n_null, level):
            raise InputError(problem)

    @property
    def settings(self) -> dict[str, object]:
        early: dict[str, object] = {"early_stopping": True} if self.early else {}
        return {"n_components": self.n_components, "level": self.level, **early}

    def reached(self, taken: int, pvalue_of_rest: float) -> bool:
        """Whether to stop, having taken so many components."""
        if self.n_components is None:
            return pvalue_of_rest > self.level
        return taken == self.n_components
