"""The evaluation date that a file's name or title gives."""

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
    rf"{_YEAR}{_GAP}m?{_MONTH}",
    rf"{_MONTH}[-_. ]{_YEAR}",
    rf"{_NAMED}{_GAP}{_YEAR}",
    rf"{_YEAR}{_GAP}q(?P<quarter>[1-4])",
    rf"q(?P<quarter>[1-4]){_GAP}{_YEAR}",
]
_VALUED = (
    r"(?:valued|values|valuation|evaluated|evaluation|eval|val)(?: date)? ?(?:as ?o[fn]|as at|on|at"
    r"|through|thru)|(?:valuation|evaluation|eval|val)(?: date| dt)?|date of e?valuation|valued"
    r"|(?:financials|amounts|reserves|figures) as[- ]?(?:of|at)|values effective"
)
_AS_OF = r"as[- ]?(?:of|at)(?: date)?"
_BEFORE_THE_DAY = (
    r"(?:[-:=,@ \"]|\([mdy/-]+\)|(?:the|month[- ]end|quarter[- ]end|year[- ]end|close of business"
    r"|end of(?: day)?|eod|cob)\b)*"
)
_DAY_STARTS = re.compile(r"(?<![\w/.-])(?=\w)")
_OF_SOMETHING_ELSE = re.compile(r"polic|accident|injur|loss date|date of loss|term\b|expir")
_OTHER_DATE = re.compile(r"prior|previous|last|next|printed|created|generated|effective|payroll")
_PERIOD_END = re.compile(
    r"(?:(?:^|\b(?:the|report|reporting|accounting) )period|\bmonth|\bquarter) end(?:ing|ed)?"
    r"(?: date)?[-:=, ]*|\b(?:financials|data|activity|transactions|payments) (?:through|thru)[: ]*"
    r"|\bcut[- ]?off(?: date)?[-:=, ]*"
)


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


def date_in_title(title: str, *, day_first: bool = False) -> tuple[date, bool] | None:
    """The date that a title gives its figures, and whether it says outright that it values them.

    >>> date_in_title("Printed 1/15/2025. Valued as of 12/31/24")
    (datetime.date(2024, 12, 31), True)
    """
    title = _tidied(title)
    for phrase in (_VALUED, _AS_OF):
        for found in re.finditer(rf"(?P<before>[a-z]+ )?\b(?:{phrase})\b{_BEFORE_THE_DAY}", title):
            is_other = _OTHER_DATE.match(found["before"] or "")
            if not is_other and (day := _leading_date(title[found.end() :], day_first)):
                return day, phrase == _VALUED
    dated = re.search(r"(\d[-/.\w]+|[a-z]+ (?:\d\d?,? )?\d{4}) e?valuation\b", title)
    if dated and not _OTHER_DATE.search(title[: dated.start()]):
        day = _leading_date(dated[1], day_first)
        return (day, False) if day and is_month_end(day) else None
    return None


def month_ends_in_title(title: str, *, day_first: bool = False) -> set[date]:
    """Those that it gives for no reason that is known, and so may be its evaluation's.

    >>> month_ends_in_title("Loss Run - 12/31/2024"), month_ends_in_title("Policy to 12/31/2024")
    ({datetime.date(2024, 12, 31)}, set())
    """
    title = _tidied(title)
    if _OF_SOMETHING_ELSE.search(title) or not re.search(r"\d", title):
        return set()
    days = (_leading_date(title[at.end() :], day_first) for at in _DAY_STARTS.finditer(title))
    return {day for day in days if day and is_month_end(day) and str(day.day) in title}


def is_month_end(day: date) -> bool:
    return day.day == calendar.monthrange(day.year, day.month)[1]


def period_end_in_title(title: str, *, day_first: bool = False) -> date | None:
    """The day that a report runs to, which is likely to be its evaluation's but need not be.

    >>> [str(period_end_in_title(f"{w} period ending 6/30/24")) for w in ("For the", "Policy")]
    ['2024-06-30', 'None']
    """
    found = _PERIOD_END.search(title := _tidied(title))
    return _leading_date(title[found.end() :], day_first) if found else None


def date_in_header(header: str) -> date | None:
    """That of a header such as "Paid as of 12/31/2024"."""
    found = re.search(r"\b(?:of|at|through|thru) (.*)", _tidied(header.replace("_", " ")))
    return _leading_date(found[1], False) if found else None


def _tidied(title: str) -> str:
    title = re.sub(r"(?<=val)\.|(?<=dt)\.", " ", title[:2000].lower())
    return " ".join(title.replace("@", " as at ").split())[:500]


def month_end(text: str) -> date | None:
    """The last day of the month or quarter that a cell names.

    >>> {month_end(text) for text in ("202412", "2024Q4", "Dec-24", "12/2024", "4Q24")}
    {datetime.date(2024, 12, 31)}
    """
    text = re.sub(r"^([1-4])q", r"q\1 ", text.lower().strip().removesuffix(".0")).replace("/", "-")
    if short := re.fullmatch(r"([a-z]+|q[1-4])[-.' ]*(\d\d)", text):
        text = f"{short[1]} {_full_year(short[2])}"
    for form in (*_FORMS[-5:], rf"(?P<month>\d\d?)[-. ]?{_YEAR}"):
        if (found := re.fullmatch(form, text)) and (day := _date(found.groupdict(), False)):
            return day
    return None


def names_a_policy_year(name: str) -> bool:
    """Whether "2011-12" in a name is two years, and not a month."""
    found = re.search(
        r"(?i)(?<![a-z])(py|fy|ay|year|period)[-_ ]*\d\d(\d\d)[-_ ](\d\d)\b(?![-_.]\d)", name
    )
    return bool(found and int(found[3]) == int(found[2]) + 1)


def _leading_date(text: str, day_first: bool) -> date | None:
    text = re.sub(r"(?<=\d)(st|nd|rd|th)\b|^(mon|tues|wednes|thurs|fri|satur|sun)day,? ", "", text)
    text = re.sub(r"^(\d\d?) of ", r"\1 ", text).replace("/", "-")
    short = r"^(\d\d?[-.]\d\d?[-.]|\d\d?-?[a-z]{3}-?)(\d\d)\b(?![-.]\d)"
    text = re.sub(short, lambda found: f"{found[1]}{_full_year(found[2])}", text)
    for form in _FORMS:
        if found := re.match(rf"{form}(?!\d)", text):
            return _date(found.groupdict(), day_first)
    return month_end(text.partition(" ")[0])


def _full_year(digits: str) -> int:
    """The latest that is not after this one."""
    return date.today().year - (date.today().year - int(digits)) % 100
