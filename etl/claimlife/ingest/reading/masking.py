"""Speaking of a cell without giving away a claimant.

When cells slip a column, any cell may hold a name or a social security number. So a cell is quoted
only if it is plainly neither, and is otherwise described by its shape.
"""

import json
import re

from claimlife.dbt_home import SEEDS
from claimlife.duck import literal

_LONGEST = 40
_WORDS = "|".join((SEEDS / "ingest" / "plain_words.csv").read_text("utf-8").split()[1:])
_GAP = r"[-+ /&.,:;()<>%$€£#?*_']"
_CODE = r"[A-Z]{1,2}|[B-DF-HJ-NP-TV-Z]{3,4}|[a-zA-Z]|[A-Z]{1,2}\d{1,3}|\d{1,3}[A-Z]{1,2}"
_TOKEN = rf"(?:(?i:{_WORDS})|{_CODE}|\d{{1,2}})"
_PLAIN = "|".join(
    [
        rf"{_GAP}*(?:{_TOKEN}(?:{_GAP}+{_TOKEN})*{_GAP}*)?",
        rf"{_GAP}*(?:\d{_GAP}*){{1,6}}",
        rf"{_GAP}*(?:\d{{1,3}}(?:[.,]\d{{3}})+|\d{{1,8}})[.,]\d\d?{_GAP}*",
        r"(?:\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4})(?: [a-z])?",
        r"-?\d(?:[.,]\d{1,5})?[eE][-+]?\d{1,3}",
        r"#(?:REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!|CALC!|UNCALCULATED)",
    ]
)
# In order, and in the syntax that Python and DuckDB share. What is left is punctuation.
_MASKS = (("[A-Z]", "X"), (r"[^X\d -@\[-`{-~]", "x"), (r"\d", "9"))


def is_plain(text: str) -> bool:
    """True of short numbers, dates, codes and the trade's own words, which name nobody."""
    return len(text) <= _LONGEST and bool(re.fullmatch(_PLAIN, text, re.ASCII))


def shown(text: str) -> str:
    """A cell as a message may give it: in quotes if it is plain, and otherwise by its shape.

    >>> print(shown("Re-opened"), shown("13/02/2018"), shown("Doe, Jo 987-65-4320"), sep="; ")
    "Re-opened"; "13/02/2018"; text shaped like "Xxx, Xx 999-99-9999"
    """
    if is_plain(text):
        return json.dumps(text, ensure_ascii=False)
    shape = text[:_LONGEST]
    for pattern, mask in _MASKS:
        shape = re.sub(pattern, mask, shape)
    return f'text shaped like "{shape}"'


def shown_number(text: str) -> str:
    """What should be a claim's number: in quotes, unless it could be a name or a personal number.

    >>> print(shown_number("WC-2019-00123"), shown_number("987-65-4320"), sep="; ")
    "WC-2019-00123"; text shaped like "999-99-9999"
    """
    is_personal = re.search(r"(?<!\d)\d{3}[- ]?\d\d[- ]?\d{4}(?!\d)|\s", text)
    is_number = re.search(r"\d", text) and not is_personal and len(text) <= _LONGEST
    return json.dumps(text, ensure_ascii=False) if is_number else shown(text)


def shown_sql(text: str) -> str:
    """`shown`, as SQL on the expression `text`."""
    shape = f"left({text}, {_LONGEST})"
    for pattern, mask in _MASKS:
        shape = f"regexp_replace({shape}, {literal(pattern)}, '{mask}', 'g')"
    return f"""if(
        length({text}) <= {_LONGEST} and regexp_full_match({text}, {literal(_PLAIN)}),
        '"' || {text} || '"',
        'text shaped like "' || {shape} || '"'
    )"""
