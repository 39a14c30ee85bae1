"""The nulls that ``dependence`` can name, and the choice that "auto" makes among them."""

from dataclasses import dataclass

from gofcore.base.errors import check_choice
from gofcore.data.calendar import is_in_time_order
from gofcore.montecarlo.blocks import comes_in_blocks
from gofcore.montecarlo.dependence import shows_dependence
from gofcore.montecarlo.independent import FrameSource
from gofcore.montecarlo.serial import SerialSource
from gofcore.scores.whitened import Scores
from gofcore.wording.cautions import Caution
from gofcore.wording.notes import Note

NULLS: dict[str, type[FrameSource]] = {
    "none": FrameSource,
    "serial": SerialSource,
}


def dependence_menu() -> dict[str, str]:
    """Each value of ``dependence``, with its title."""
    titles = {name: source.title for name, source in NULLS.items()}
    return {"auto": "Allow for it where the rows show it"} | titles


def allowed_for(settings: dict[str, object]) -> str:
    """What the null in a result's settings allows for; empty if it takes rows as independent."""
    return NULLS[str(settings.get("dependence", "none"))].allows_for


@dataclass(frozen=True)
class NullChoice:
    """A null by name, and how it came to be chosen."""

    name: str = "none"
    automatic: bool = False
    blocks: bool = False  # whether the rows are related only by being sorted into groups
    dated: bool = False  # whether the labels say that the order of the rows is time

    @classmethod
    def for_scores(cls, scores: Scores, dependence: str) -> "NullChoice":
        """The null that was asked for or, under "auto", the one that the rows call for."""
        if check_choice("dependence", dependence, dependence_menu()) != "auto":
            return cls(dependence)
        frame, dated = scores.ordered().frame, is_in_time_order(scores.data)
        if not shows_dependence(frame, scores.design):
            return cls("none", automatic=True, dated=dated)
        blocks = not dated and comes_in_blocks(frame)
        return cls("none" if blocks else "serial", automatic=True, blocks=blocks, dated=dated)

    @property
    def asked(self) -> str:
        """The value of ``dependence`` that led to this choice."""
        return "auto" if self.automatic else self.name

    @property
    def allows_for(self) -> str:
        return NULLS[self.name].allows_for

    @property
    def order_is_known(self) -> bool:
        """Whether the labels or the user say what the order of the rows means."""
        return self.dated or not self.automatic

    def notes(self, noun: str) -> tuple[str, ...]:
        """What a result says of this choice."""
        if self.blocks:
            return (Note.BLOCKS(noun=noun),)
        if not self.allows_for or not self.order_is_known:
            return ()
        if self.automatic:
            return (Note.NULL_CHOSEN(noun=noun, allowed=self.allows_for),)
        return (Note.NULL(allowed=self.allows_for),)

    def not_honoured(self, noun: str, test: str) -> str:
        """The warning of a test that can only take the rows as independent."""
        if self.automatic:
            return Caution.DEPENDENCE_IGNORED(noun=noun, test=test)
        return Caution.NULL_UNAVAILABLE(name=self.name, test=test)
