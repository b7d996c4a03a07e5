"""What the first rows of a table show of its columns."""

import re
from collections.abc import Callable, Sequence

from claimlife.ingest.codes import common_meaning, label_of
from claimlife.ingest.reading.cells import MISSING, NOTHING
from claimlife.ingest.reading.dates import DATE_CELL
from claimlife.ingest.reading.grid import Grid
from claimlife.ingest.reading.numbers import NUMBER_CELL
from claimlife.settings.claim_columns import MAPPABLE

_BLANK = {*MISSING, *NOTHING, "-"}
_DATE = re.compile(DATE_CELL)
_NUMBER = re.compile(NUMBER_CELL)
_MONEY_HEADER = re.compile(
    r"(?i)paid|payment|incurred|reserve|outstanding|amount|amt|cost|expense|alae|dcc|recover|subro"
    r"|salvage|deductible|settlement|fee|indemnity|medical|legal|loss(es)?$|total|benefit|wage"
    r"|salary|debit|credit|premium|balance|excess|refund|o/s|[$€£]"
    r"|(^|[^a-z])(med|indem|exp|res|rsv|inc|incd|pd|os|tot|pmt|pay|net|gross|rehab)([^a-z]|$)"
)
_OTHER_HEADER = re.compile(
    r"(?i)(^|[^a-z])(age|days?|weeks|years|months|hours|lag|count|code|id|no|number|type|flag|ind"
    r"|pct|percent|ratio|factor|rating|tenure|latitude|longitude|date|group|zip)s?([^a-z]|$)|[%#]"
)
_MONEY_CELL = re.compile(r"[$€£]|\d[.,]\d\d\)?-?$")


def is_date(text: str) -> bool:
    return bool(_DATE.match(text))


def is_number(text: str) -> bool:
    return bool(_NUMBER.match(text))


def figure(text: str) -> float:
    """A cell's number as nearly as a first look needs, or else zero."""
    try:
        return float(re.sub(r"[,$) ]", "", text).replace("(", "-"))
    except ValueError:
        return 0


def filled(grid: Grid, place: int) -> list[str]:
    """A column's cells that say something, less those of headings and remarks."""
    return [text for row in grid.full_rows if (text := row[place]).lower() not in _BLANK]


def mostly(cells: Sequence[str], test: Callable[[str], object]) -> bool:
    passes = {text: bool(test(text)) for text in set(cells)}
    return 2 * sum(passes[text] for text in cells) > len(cells)


def bears_out(grid: Grid, place: int, column: str, needs_values: bool) -> bool:
    """Whether the cells are such as `column` holds. Blank ones are, unless it `needs_values`."""
    cells, kind = filled(grid, place), MAPPABLE[column]
    if column in ("reserve_line", "transaction_type") and needs_values:
        return mostly(cells, label_of)
    if column == "age_at_injury" and needs_values:
        return _are_ages({figure(text) for text in cells} - {0})
    if needs_values:
        # In a book of several coverages, most rows may be of the others.
        return any(common_meaning(column, column, text) for text in set(cells))
    if not cells or kind == "text" or column in ("status", "evaluation_date", *_LABELS):
        return True
    if kind in ("code", "flag"):
        return all(common_meaning(column, column, text) for text in set(cells))
    if kind == "date":
        return mostly(cells, is_date)
    return mostly(cells, lambda text: is_number(text) or text.startswith("#"))


def _are_ages(figures: set[float]) -> bool:
    """A worker's, and not a claim's own in days, or in months at the ends of quarters."""
    are_quarters = len(figures) > 2 and all(age % 3 == 0 for age in figures)
    return bool(figures) and min(figures) >= 14 and max(figures) <= 110 and not are_quarters


def looks_like_money(grid: Grid, place: int) -> bool:
    header, cells = grid.header.names[place], filled(grid, place)
    if _OTHER_HEADER.search(re.sub(r"(?i)to.?date|\bind\b(?=.)", "", header)):
        return False
    if _MONEY_HEADER.search(header):
        return not cells or mostly(cells, is_number)
    figures = [text for text in cells if text != "0"]
    has_cents = 4 * sum(map(_has_cents, figures)) > len(figures)
    return mostly(cells, is_number) and (has_cents or _spreads_like_money(figures))


def _spreads_like_money(figures: Sequence[str]) -> bool:
    """Codes are of one length or two, and a counter only rises. Claims come in every size."""
    sizes = [abs(figure(text)) for text in figures]
    lengths = {len(f"{size:.0f}") for size in sizes}
    return len(lengths) > 2 and 4 < max(lengths) < 9 and sizes != sorted(sizes)


def looks_like_dates(grid: Grid, place: int) -> bool:
    """A bare number is a date only under a header that says so."""
    says_so = re.search(r"(?i)date|\bdt\b|day", grid.header.names[place])
    return mostly(filled(grid, place), lambda t: is_date(t) and (says_so or not is_number(t)))


def _has_cents(text: str) -> bool:
    return bool(_MONEY_CELL.search(text))


_LABELS = ("reserve_line", "transaction_type", "payment_status")
