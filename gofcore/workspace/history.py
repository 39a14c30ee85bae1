"""The analyses that Undo and Redo step through."""

from dataclasses import dataclass, replace

from gofcore.workspace.analysis import Analysis

MOST_CHANGES, MOST_FILES, MOST_NEW_FILES = 200, 10, 3
MOST_EARLIER_BYTES = 256 * 2**20  # of the files before the last two


@dataclass(frozen=True)
class History:
    """``past`` has the oldest first, and ``future`` the next to be redone."""

    present: Analysis
    past: tuple[Analysis, ...] = ()
    future: tuple[Analysis, ...] = ()

    @property
    def analyses(self) -> tuple[Analysis, ...]:
        return (*self.past, self.present, *self.future)

    @property
    def keys(self) -> set[str]:
        return {each.key for each in self.analyses}

    @property
    def new_files(self) -> dict[str, bytes]:
        """Those checked against the present data set, by their fingerprints."""
        own = (each.new_data for each in self.analyses if each.key == self.present.key)
        return {each.fingerprint: each.content for each in own if each}

    def then(self, analysis: Analysis) -> "History":
        return History(analysis).after(self)

    def after(self, earlier: "History") -> "History":
        """With the other's past and present before its own, as far as there is room."""
        past = [*earlier.past, earlier.present, *self.past][-MOST_CHANGES:]
        files = [each for each in past if each.key != self.present.key] + [self.present]
        sizes = {each.key: len(each.origin.content) for each in files if each.origin.content}
        while len(sizes) > MOST_FILES or sum([*sizes.values()][:-2]) > MOST_EARLIER_BYTES:
            oldest = next(iter(sizes))
            del sizes[oldest]
            past = [each for each in past if each.key != oldest]
        latest = dict.fromkeys(x.new_data for x in (self.present, *past[::-1]) if x.new_data)
        kept = [None, *latest][: 1 + MOST_NEW_FILES]
        past = [x if x.new_data in kept else replace(x, new_data=None) for x in past]
        return replace(self, past=tuple(past))

    def then_reopen(self, other: "History") -> "History":
        """Undo leads from the other's present back to this one, and only later into its past."""
        key, present = other.present.key, replace(other.present, last_change="open an analysis")
        rest = self.without({key})
        return History(present, (), other.future).after(replace(rest, past=other.past + rest.past))

    def undone(self) -> "History":
        return History(self.past[-1], self.past[:-1], (self.present, *self.future))

    def redone(self) -> "History":
        return History(self.future[0], (*self.past, self.present), self.future[1:])

    def without(self, keys: set[str]) -> "History":
        past, future = (tuple(x for x in y if x.key not in keys) for y in (self.past, self.future))
        return History(self.present, past, future)

    def with_key(self, key: str) -> "History":
        """With another key for the present data set."""

        def renamed(each: Analysis) -> Analysis:
            return replace(each, key=key) if each.key == self.present.key else each

        past, future = (tuple(map(renamed, each)) for each in (self.past, self.future))
        return History(renamed(self.present), past, future)
