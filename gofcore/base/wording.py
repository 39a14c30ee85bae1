"""Phrases that results, errors, pages and reports share."""

from collections.abc import Iterable


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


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
