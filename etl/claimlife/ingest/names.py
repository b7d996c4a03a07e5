"""The evaluation date that a file's name gives."""

import calendar
import re
from datetime import date
from pathlib import PurePosixPath

_YEAR = r"(?P<year>(?:19|20)\d\d)"
_MONTH = r"(?P<month>0[1-9]|1[012])"
_MONTH_NAMES = (
    "january february march april may june july august september october november december"
)
_NAMED = "(?<![a-z])(?P<named>{})(?![a-z])".format(
    "|".join(f"{name}|{name[:3]}" for name in _MONTH_NAMES.split()) + "|sept"
)
_DAY = r"(?P<day>\d\d?)"
_GAP = r"[-_., ]{0,2}"
# From the most exact to the least. A month or a quarter means its last day.
_FORMS = [
    rf"{_YEAR}{_MONTH}(?P<day>\d\d)(\d{{4}}|\d{{6}})?",
    rf"{_YEAR}[-_. ](?P<month>\d\d?)[-_. ]{_DAY}",
    rf"(?P<first>\d\d)(?P<second>\d\d){_YEAR}",
    rf"(?P<first>\d\d?)[-_. ](?P<second>\d\d?)[-_. ]{_YEAR}",
    rf"{_DAY}{_GAP}{_NAMED}{_GAP}{_YEAR}",
    rf"{_NAMED}{_GAP}{_DAY}[-_., ]+{_YEAR}",
    rf"{_YEAR}{_GAP}{_MONTH}",
    rf"{_MONTH}[-_. ]{_YEAR}",
    rf"{_NAMED}{_GAP}{_YEAR}",
    rf"{_YEAR}{_GAP}q(?P<quarter>[1-4])",
    rf"q(?P<quarter>[1-4]){_GAP}{_YEAR}",
]


def date_in_name(name: str, *, day_first: bool = False) -> date | None:
    """None unless the name holds exactly one date. A year alone is not a date.

    >>> date_in_name("inbox/run 2019-06.csv"), date_in_name("inbox/2008.csv")
    (datetime.date(2019, 6, 30), None)
    """
    rest, found = PurePosixPath(name).name.lower(), set()
    for form in _FORMS:
        pattern = re.compile(rf"(?<!\d){form}(?!\d)")
        found |= {_date(match.groupdict(), day_first) for match in pattern.finditer(rest)}
        rest = pattern.sub("/", rest)
    return found.pop() if len(found) == 1 else None


def _date(parts: dict[str, str], day_first: bool) -> date | None:
    year, day = int(parts["year"]), int(parts.get("day", 0))
    if "first" in parts:
        month, day = int(parts["first"]), int(parts["second"])
        if month > 12 or (day_first and day <= 12):
            month, day = day, month
    elif "named" in parts:
        month = [name[:3] for name in _MONTH_NAMES.split()].index(parts["named"][:3]) + 1
    else:
        month = int(parts.get("month") or 3 * int(parts["quarter"]))
    try:
        return date(year, month, day or calendar.monthrange(year, month)[1])
    except ValueError:
        return None
