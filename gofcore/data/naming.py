"""What names say about a column, and names that differ only in their spelling."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable

_CODES = re.compile(
    r"(.*[ _.])?(id|subject|subj|patient|participant|individual|animal|person|unit|group|class"
    r"|condition|cond|treatment|block|batch|site|session|cluster|sex|species|diet|trial|rep"
    r"|replicate|run|side|task)",
    re.IGNORECASE,
)


def names_a_code(name: str) -> bool:
    """Whether whole numbers under this name tell units apart, and measure nothing."""
    return _CODES.fullmatch(name) is not None


def plain_spelling(text: str) -> str:
    """Without case, spaces and accents."""
    letters = unicodedata.normalize("NFKD", "".join(text.split()).casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def near_duplicates(names: Iterable[str]) -> list[str]:
    """Each set of spellings of what may be one name, in words."""
    spellings = defaultdict(list)
    for name in dict.fromkeys(names):
        spellings[plain_spelling(name)].append(f"'{name}'")
    return [" / ".join(each) for each in spellings.values() if len(each) > 1]
