"""What names say about a column, and names that differ only in their spelling."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable

_SUBJECTS = "id|subject|subj|patient|participant|individual|animal|person|speaker|student|child"
_CODES = re.compile(
    rf"(.*[ _.])?({_SUBJECTS}|unit|group|class"
    r"|condition|cond|treatment|block|batch|site|session|cluster|sex|species|diet|trial|rep"
    r"|replicate|run|side|task)",
    re.IGNORECASE,
)


def names_a_code(name: str) -> bool:
    """Whether a column of this name, such as "subject", holds codes and not measurements."""
    return _CODES.fullmatch(name) is not None


def names_a_subject(name: str) -> bool:
    """Whether a column of this name says who was measured."""
    return re.fullmatch(_SUBJECTS, name, re.IGNORECASE) is not None


def plain_spelling(text: str) -> str:
    """The text without case, spaces and accents."""
    letters = unicodedata.normalize("NFKD", "".join(text.split()).casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def near_duplicates(names: Iterable[str]) -> list[str]:
    """The sets of names that differ only in case, spaces or accents, each as a phrase."""
    spellings = defaultdict(list)
    for name in dict.fromkeys(names):
        spellings[plain_spelling(name)].append(f"'{name}'")
    return [" / ".join(each) for each in spellings.values() if len(each) > 1]
