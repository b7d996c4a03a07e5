"""Counts and lists as a sentence needs them."""

from collections.abc import Iterable


def counted(count: float, noun: str) -> str:
    """
    >>> counted(1, "claim"), counted(1200, "open claim")
    ('1 claim', '1,200 open claims')
    """
    return f"{count:,.0f} {noun}{'' if count == 1 else 's'}"


def listed(items: Iterable[object], last: str = "and", *, most: int = 6) -> str:
    """
    >>> listed("abc", "or"), listed("abcde", most=3)
    ('a, b or c', 'a, b and 3 more')
    """
    words = [str(item) for item in items]
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1} more"]
    return f" {last} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def quoted(names: Iterable[str]) -> str:
    return listed((f'"{name}"' for name in names), most=4)


def book_name(source: str, carrier: str) -> str:
    """
    >>> book_name("tpa", "tpa"), book_name("tpa", "Acme")
    ('source "tpa"', 'carrier "Acme" in source "tpa"')
    """
    return (
        f'source "{source}"' if carrier == source else f'carrier "{carrier}" in source "{source}"'
    )
