"""Phrases that results, errors, pages and reports share."""

import re
from collections.abc import Iterable


def plural(count: int, noun: str) -> str:
    """The noun, with an s unless the count is one."""
    return noun if count == 1 else f"{noun}s"


def is_plural(name: str) -> bool:
    """Whether a column's name can surely follow a number, as "species" can and "status" cannot."""
    return name == "groups" or name.endswith("ies")


def counted(count: int, noun: str) -> str:
    """A count with its noun, as in "1 curve" or "1,200 curves"."""
    return f"{count:,} {plural(count, noun)}"


def in_letters(count: int) -> str:
    """A count below ten as a word; a larger one in digits."""
    words = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
    return words[count] if count < len(words) else str(count)


def some_of(names: Iterable[object], most: int = 5) -> str:
    """The first few names, and how many more there are."""
    # The quotation marks keep "Korea, Rep." from reading as two names.
    listed = [f"“{name}”" if ", " in name else name for name in map(str, names)]
    if len(listed) > most:
        listed[most:] = [f"{len(listed) - most:,} more"]
    return " and ".join(filter(None, [", ".join(listed[:-1]), *listed[-1:]]))


def format_pvalue(pvalue: float, floor: float = 0.0) -> str:
    """'p = 0.031', or 'p ≤ 0.001' at the smallest value that the method can give."""
    at_floor = pvalue <= floor * (1 + 1e-9)
    return f"p {'≤' if at_floor else '='} {pvalue:.{3 if 0.01 <= pvalue < 0.1 else 2}g}"


def sentences(*parts: str) -> str:
    """Those that are not empty, one after another."""
    return " ".join(filter(None, parts))


def variable_title(title: str, name: str) -> str:
    """The title of the values of several variables, made into that of one of them."""
    return title.replace("Value", name) if "Value" in title else f"{name}, {title}"


def terms_in_remedy(name: str) -> list[str]:
    """What a remedy may have allowed for, in the stored forms that have only its name.

    The pattern is the wording of those forms, and must not follow today's.
    """
    return re.split(r"allow for (?:a (?=trend))?|, then | and ", name)


def capitalised(text: str) -> str:
    """With a capital first, and the user's names within it as they are."""
    return text[:1].upper() + text[1:]
