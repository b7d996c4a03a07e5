"""What a header or a row's label says of money, word by word and in any order."""

import re
from functools import lru_cache
from typing import NamedTuple

from claimlife.ingest.reading.grid import key
from claimlife.settings.claim_columns import BALANCES, PARTS

ROUNDING = 2
"""How far a total may be from its parts, if each is rounded to a dollar."""

_MEANINGS = {
    "medical": "medical medicals med medicalaid",
    "indemnity": "indemnity indem indm ind compensation comp losttime lostwages wageloss",
    "expense": "expenses expense exps exp alae lae dcce dcc allocated",
    "total": "totals total tot",
    "paid": "paid payments pmts disbursed disbursements",
    "incurred": "incurred incurr incur incd inc",
    "outstanding": "outstanding outstand outst remaining unpaid os",
    "reserve": "reserves reserved reserve resv res rsrv rsv",
    "payment": "payment pmt check cheque warrant disbursement",
    "change": "changes change chg adjustment adj movement delta incremental",
    "amount": "amount amt",
    "recoveries": "recoveries recovery recovered subrogation subro",
    "net": "net",
    "loss": "losses loss",
    "running": "todate cumulative cum itd ltd inceptiontodate running balance",
    "dated": "asofaday",
    "open": "case future open",
    "": "current gross claims claim usd dollars benefits costs cost sumof transaction trans txn in "
    "wc actual sum",
}
_WORDS = {word: meaning for meaning, words in _MEANINGS.items() for word in words.split()}
_NOTHING_ALONE = ("inc", "res", "os", "check", "cheque", "warrant", "open", "ltd")
_PARTS = set(PARTS)
_MEASURES = {*BALANCES, "reserve", "payment"}

_EXPENSE = r"(?:a?lae|dcce?|(?:allocated )?exp(?:enses?)?)\b\.?"
_PART = r"(?:med(?:ical)?|ind(?:em(?:nity)?)?|comp|exp(?:ense)?|tot(?:al)?)"
_DAY = r"(?:\d{1,4}[-/.]\w{1,3}[-/.]\d{2,4}|[a-z]{3,9} \d\d?,? \d{4})"
_PHRASES = {
    r"loss adj(?:ust(?:ment|ing))?\.? exp(?:enses?)?": "expense",
    rf"loss(?:es)? ?(?:&|and|\+|plus) ?{_EXPENSE}|\b(?:incl\.?|including) {_EXPENSE}": "total",
    rf"\b(?:excl\.?|excluding) {_EXPENSE}": "loss",
    # A carrier of several lines shares each column with a liability's, as in "Ind/BI".
    rf"\b({_PART}) ?/ ?(?:bi|pd)\b|\b(?:bi|pd) ?/ ?({_PART})\b": r"\1\2",
    rf"^({_PART})\.? pd(?: amt| amount)?$": r"\1 paid",
    rf"^({_PART})\.? out$": r"\1 outstanding",
    r"(?:\best(?:imated|\.)? )?future liabilit(?:y|ies)": "outstanding",
    r"^(?:estimated|est\.?) (?=reserve|outstanding)|^ending (?=reserve|outstanding)": "",
    r"salvage ?(?:/|&|and) ?(?=subro)|(?:(?<=subro)|(?<=subrogation)) ?(?:/|&|and) ?salvage": "",
    r"\b(balance|amount|total) of\b": r"\1",
    rf"(?:\b(?:valued )?(?:as of|as at|at|through|thru) |@ ?){_DAY}": "asofaday",
}
"""What must be put in one word while its order and punctuation still show."""
_REFERENCE = re.compile(r"\((?:[a-j1-9] ?[-+=] ?)*[a-j1-9]\)|[¹²³]")
"""A footnote's mark, or a column's letter, as in "Net Incurred (A+B-C)"."""


class Money(NamedTuple):
    meanings: frozenset[str]

    @property
    def part(self) -> str | None:
        return next(iter(self.meanings & _PARTS), None)

    @property
    def measure(self) -> str | None:
        """Paid, outstanding or incurred; or payment, reserve_change or incurred_change."""
        said = self.meanings & _MEASURES
        if "outstanding" in said:
            said -= {"reserve"}
        if len(said) != 1:
            return None
        [measure] = said
        if "change" in self.meanings:
            changes = {"paid": "payment", "payment": "payment", "incurred": "incurred_change"}
            return changes.get(measure, "reserve_change")
        if measure == "payment" and "running" in self.meanings:
            return "paid"
        return "outstanding" if measure == "reserve" else measure

    @property
    def column(self) -> str | None:
        """The standard column that a header of these words is."""
        part, measure, said = self.part, self.measure, self.meanings
        if "dated" in said:
            return None
        if "recoveries" in said:
            is_whole = not part and said & _MEASURES <= {"paid", "payment"} and "change" not in said
            return "recoveries" if is_whole else None
        if measure is None:
            is_bare = not said & {*_MEASURES, "change", "running", "open", "loss"}
            if not is_bare or not (part or said & {"amount", "total"}):
                return None
            return f"{part}_amount" if part else "amount"
        if measure in ("paid", "incurred") and "net" in said:
            return None if part else f"net_{measure}"
        if measure in BALANCES:
            return f"{part or 'total'}_{measure}"
        return f"{part}_{measure}" if part else measure

    @property
    def undated(self) -> "Money":
        """Less its date, which may be that of the evaluation or of an earlier one."""
        return Money(self.meanings - {"dated"})

    @property
    def is_bare_reserve(self) -> bool:
        """True if it does not say whether what has been paid is part of the reserve."""
        return "reserve" in self.meanings and not self.meanings & {"outstanding", "open", "running"}


@lru_cache(maxsize=2**12)
def money_words(header: str) -> Money | None:
    """None unless every word is known, so that "Prior Paid" is never taken for paid.

    >>> [money_words(h).column for h in ("ReservedMedical", "Med. Paid To Date", "Reserve Change")]
    ['medical_outstanding', 'medical_paid', 'reserve_change']
    """
    if len(header) > 60 or "%" in header:
        return None
    header = " ".join(_REFERENCE.sub("", header.lower()).replace("_", " ").split())
    for phrase, word in _PHRASES.items() if re.search("[ /&+@]", header) else ():
        header = re.sub(phrase, word, header)
    words = _split(key(header))
    if not words or (len(words) == 1 and words[0] in _NOTHING_ALONE):
        return None
    meanings = frozenset(_WORDS[word] for word in words) - {""}
    # "Loss Expense" may be a part, or a total whose "and" a database has dropped.
    if len(meanings & _PARTS) > 1 or {"loss", "expense"} <= meanings or not meanings:
        return None
    return Money(meanings)


@lru_cache(maxsize=2**12)
def _split(letters: str) -> tuple[str, ...] | None:
    if not letters:
        return ()
    for size in range(min(len(letters), 15), 1, -1):
        if letters[:size] in _WORDS and (rest := _split(letters[size:])) is not None:
            return (letters[:size], *rest)
    return None
