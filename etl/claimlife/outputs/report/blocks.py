"""What a section is made of. Every block has a bounded size, however many claims there are."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any, Literal

from claimlife.outputs.charts import Mark, Plot
from claimlife.outputs.charts.svg import Drawing, draw
from claimlife.outputs.names import name_of, table_name, term_name
from claimlife.outputs.rewording import without_codes

LONGEST_CELL = 400
LONGEST_UNBROKEN = 16
MOST_ROWS_UNBROKEN = 26

Heading = str | tuple[str, str]
"""A column's heading, or that of a group of columns and then its own."""
Format = str | Mapping[str, str]
"""A key of `_WORDS` or `_NUMBERS`, or the names of a column's codes."""

_WORDS: dict[str, Callable[[Any], str]] = {
    "text": str,
    "code": name_of,
    "phrase": without_codes,
    "term": term_name,
    "life_table": table_name,
    "date": lambda day: f"{day.day} {day:%b %Y}",
}
_NUMBERS = {
    "whole": "{:z,.0f}",
    "sum": "{:z,.0f}",
    "move": "{:+z,.0f}",
    "tenths": "{:z,.1f}",
    "fraction": "{:z.3f}",
    "percent": "{:z.1%}",
    "whole_percent": "{:z,.0%}",
    "rate": "{:z.2%}",
    "small_percent": "{:z.3%}",
    "change": "{:+z.1%}",
    "figure": "{:.4g}",
    "p": "{:.3f}",
}


@dataclass(frozen=True)
class ExhibitCell:
    text: str
    is_number: bool = False
    span: int = 1

    @property
    def style(self) -> str:
        if self.is_number:
            return "number"
        return "short" if len(self.text) <= LONGEST_UNBROKEN else "long"


@dataclass(frozen=True)
class Exhibit:
    title: str
    caption: str
    groups: list[ExhibitCell]
    header: list[ExhibitCell]
    rows: list[list[ExhibitCell]]
    totals: Sequence[int] = ()
    """The rows that are totals, counted from 0."""
    rows_left_out: int = 0
    kind: Literal["grid"] = "grid"

    @property
    def style(self) -> str:
        """A few figures are hard to follow across a whole page, and many need smaller type."""
        if len(self.header) > 8:
            return "wide"
        is_figures = all(cell.style != "long" for row in self.rows for cell in row[1:])
        return "narrow" if len(self.header) <= 4 and is_figures else ""

    @property
    def is_long(self) -> bool:
        """Whether it may run from one printed page to the next."""
        lines = (1 + max(len(cell.text) for cell in row) // 60 for row in self.rows)
        return sum(lines) > MOST_ROWS_UNBROKEN


@dataclass(frozen=True)
class Chart:
    title: str
    caption: str
    plots: Sequence[Plot]
    across: int = 1
    kind: Literal["chart"] = "chart"

    @property
    def drawings(self) -> list[Drawing]:
        return [draw(plot) for plot in self.plots]

    @property
    def legends(self) -> list[list[Mark]]:
        """Each plot's named marks, or just one list if all the plots share it."""
        named = [[mark for mark in plot.marks if mark.name] for plot in self.plots]
        kinds = {tuple((mark.name, mark.colour) for mark in marks) for marks in named}
        return named[:1] if len(kinds) == 1 else named


@dataclass(frozen=True)
class Text:
    """Prose, which has no exhibit number: a paragraph, or terms with what is said of each."""

    paragraph: str = ""
    title: str = ""
    terms: Mapping[str, str] = field(default_factory=dict)
    kind: Literal["text"] = "text"


@dataclass(frozen=True)
class Absent:
    """Stands where a reader would look for an exhibit that has no data. It is worded as a note."""

    reason: str
    kind: Literal["absent"] = "absent"


Block = Exhibit | Chart | Text | Absent
Blocks = Iterator[Block | None]


def grid_of(
    title: str,
    caption: str,
    columns: Sequence[tuple[Heading, Format]],
    rows: Sequence[Sequence[Any]],
    *,
    totals: Sequence[int] = (),
    rows_left_out: int = 0,
) -> Exhibit:
    headings = [each if isinstance(each, tuple) else ("", each) for each, _ in columns]
    formats = [format for _, format in columns]
    groups = [
        ExhibitCell(text, span=len(list(own))) for text, own in groupby(g for g, _ in headings)
    ]
    return Exhibit(
        title,
        caption,
        groups if any(group.text for group in groups) else [],
        [ExhibitCell(text, _is_number(f)) for (_, text), f in zip(headings, formats, strict=True)],
        [[cell(*each) for each in zip(row, formats, strict=True)] for row in rows],
        [place % len(rows) for place in totals],
        rows_left_out,
    )


def cell(value: Any, format: Format) -> ExhibitCell:
    if value is None or isinstance(value, ExhibitCell):
        return value or ExhibitCell("", _is_number(format))
    if not isinstance(format, str):
        return ExhibitCell(name_of(value, format))
    if format in _WORDS:
        return ExhibitCell(shortened(_WORDS[format](value), LONGEST_CELL))
    return ExhibitCell("<0.001" if format == "p" and value < 0.001 else number(value, format), True)


def number(value: Any, format: str = "whole") -> str:
    """With a true minus sign, and with no sign on nothing."""
    text = _NUMBERS[format].format(value).replace("-", "\N{MINUS SIGN}")
    return "0" if text == "+0" else text


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1].rstrip() + "…"


def _is_number(format: Format) -> bool:
    return isinstance(format, str) and format in _NUMBERS
