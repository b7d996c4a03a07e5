"""An analysis's note, reworded for a reader who never sees the warehouse or the settings.

Notes are written for whoever runs the refresh, so they name tables, columns and settings. Here a
name becomes words, unless a cure asks for it to be typed: then it is set apart.
"""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from claimlife.outputs.names import LIFE_TABLES, WAREHOUSE_TABLES, capitalised, in_words, long_date

_VERBS = (
    "add|allow|ask|check|compare|consider|correct|give|lengthen|link|look|lower|map|name|raise|"
    "remove|renew|run|see|select|set|shorten|supply|try|use|withdraw|book|fix|restore"
)
_CURE = re.compile(rf"(?:^|^(?:if|to) .*[,:] )(?:{_VERBS}) ", re.IGNORECASE)
_SENTENCE = re.compile(r'(?:"[^"]*"|`[^`]*`|.)+?(?:[.?](?= |$)|$)', re.DOTALL)
_SECTIONS = "reopening|mortality|termination|valuation|unpaid|development"
_WORD = r"[a-z]+(?:_[a-z]+)*"
_SNAKE = r"[a-z]+(?:_[a-z]+)+"
_VALUE = r'"[^"]*"|\{[^}]*\}|\[[^]]*\]|[\w-]+(?:\.\d+)?'
_TOKEN = rf"""
    (?P<own>{{own}})
    | (?<![\w/\\.-]) (?:
        `(?P<command>[^`]+)`
        | (?P<typed>
            \[\[?[a-z_.]+\]\]? (?:[ ]{_WORD}[ ]=[ ](?:{_VALUE}))?
            | {_WORD}[ ]=[ ](?:{_VALUE})
            | (?:{_SECTIONS})\.{_SNAKE} | claimlife\.toml
        )
        | "(?P<table>{"|".join(LIFE_TABLES)})"
        | (?P<quoted>"[^"]*")
        | (?P<day>(?:(?<=at[ ])|(?<=to[ ])|(?<=from[ ])|(?<=since[ ]))\d{{4}}-\d\d-\d\d)
        | (?P<relation>(?:results|audit|marts|raw)\.{_WORD})
        | (?P<code>{"|".join(LIFE_TABLES)}|{_SNAKE})
    ) (?![\w/\\-]|\.\w)
"""
_CLAIMS_NAMED = re.compile(
    r" The largest: .*|, most of all .*?(?=\.(?: |$))"
    r"|(?:(?<=claim)|(?<=claims)|(?<=for life)|(?<=a year)) \([^()]*\)"
)
_REWORDINGS = {
    r"\b([Tt]he) papers' methods": r"\1 published methods",
    r'"(as_published|late_entry|permanent_total|permanent_disability)"(?=,| counts)': r"\1",
    r", which is set under \[mortality]": "",
    r"\breopening\.horizon_years \((\d+)\)": r"\1 years",
    r"^roll_forward_from is": "The opening date that is set is",
    r" \(is_[a-z_]+\)": "",
    r"\bThe warehouse holds\b": "The files hold",
    r"\bmodel (complete_case|without_[a-z]+)\b": r"model of \1",
    r"\bof without_": "without_",
    r"\bas tail_factor says\b": "as the actuary selected",
    r"\bhole (?=[\d,]+[,.])": "missing from one evaluation ",
    r": see (?=[a-z_]+ under \[)": ". See ",
}


class Piece(NamedTuple):
    text: str
    is_typed: bool = False
    """True of a setting or a command, which the user must type as it stands."""


@dataclass(frozen=True)
class Plain:
    statement: tuple[Piece, ...]
    """What is so. A board needs no more."""
    cure: tuple[Piece, ...]
    """What to do about it, if the note says."""

    def without_claims(self) -> "Plain":
        """The statement alone, less the claims that it gives as examples: a board needs none."""
        pieces = (p._replace(text=_CLAIMS_NAMED.sub("", p.text)) for p in self.statement)
        return Plain(tuple(pieces), ())

    def brief(self, most: int) -> list[Piece]:
        """The statement in about `most` characters: its first sentences, or as many words."""
        pieces: list[Piece] = []
        for piece in self.statement:
            if len(piece.text) > most:
                start = piece.text[:most]
                whole, stop, _ = start.rpartition(". ")
                return [*pieces, Piece(f"{whole}." if stop else f"{start.rpartition(' ')[0]}…")]
            pieces.append(piece)
            most -= len(piece.text)
        return pieces

    def __str__(self) -> str:
        """Plain text, with backticks about what must be typed."""
        parts = (
            "".join(f"`{text}`" if is_typed else text for text, is_typed in part)
            for part in (self.statement, self.cure)
        )
        return " ".join(filter(None, parts))


def plain(message: str, own: Collection[str] = ()) -> Plain:
    """`own` are the user's own names, which stay as they are, as does all that is in quotes.

    >>> print(plain("No birth_date on us_2024: see audit.rejects. Set centre_ages = true."))
    No birth date on US Life Tables 2024: see the list of rejected rows. Set `centre_ages = true`.
    """
    for pattern, better in _REWORDINGS.items():
        message = re.sub(pattern, better, message)
    sentences = [sentence.strip() for sentence in _SENTENCE.findall(message)]
    first = next((n for n, s in enumerate(sentences) if n and _CURE.match(s)), len(sentences))
    names = [re.escape(name) for name in sorted(own, key=len, reverse=True) if "_" in name]
    own_names = rf"(?<![\w.])(?:{'|'.join(names)})(?!\w)" if names else "(?!)"
    tokens = re.compile(_TOKEN.replace("{own}", own_names), re.VERBOSE)
    statement = list(_pieces(" ".join(sentences[:first]), tokens, is_cure=False))
    if statement and not statement[0].is_typed and not message.startswith(tuple(own)):
        statement[0] = Piece(capitalised(statement[0].text))
    cure = _pieces(" ".join(sentences[first:]), tokens, is_cure=True)
    return Plain(tuple(statement), tuple(cure))


def without_codes(text: str) -> str:
    """A phrase of ours, such as a reason or a model's formula, with words for its codes."""
    pieces = _pieces(text, re.compile(_TOKEN.replace("{own}", "(?!)"), re.VERBOSE), is_cure=False)
    return "".join(piece.text for piece in pieces)


def _pieces(text: str, tokens: re.Pattern[str], *, is_cure: bool) -> Iterator[Piece]:
    prose, at = "", 0
    for found in tokens.finditer(text):
        kind = found.lastgroup or ""
        token = found[kind]
        prose, at = prose + text[at : found.start()], found.end()
        is_statistic = kind == "typed" and re.match(r"[a-z] = ", token)
        is_asked = kind == "code" and is_cure and token not in LIFE_TABLES
        if is_asked or (kind in ("command", "typed") and not is_statistic):
            yield from [Piece(prose)] if prose else []
            yield Piece(token, is_typed=True)
            prose = ""
        elif kind == "day" and not is_cure:
            prose += _in_full(token)
        elif kind == "relation":
            table = in_words(token.partition(".")[2])
            prose += WAREHOUSE_TABLES.get(token, f"the table of {table}")
        else:
            prose += in_words(token) if kind in ("code", "table") else token
    if prose := prose + text[at:]:
        yield Piece(prose)


def _in_full(day: str) -> str:
    try:
        return long_date(date.fromisoformat(day))
    except ValueError:
        return day
