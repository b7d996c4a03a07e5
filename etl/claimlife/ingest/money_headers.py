"""What a header or a row's label says of money, word by word and in any order."""

from functools import lru_cache
from typing import NamedTuple

from claimlife.ingest.reading.grid import key

ROUNDING = 2
"""How far a total may be from its parts, if each is rounded to a dollar."""

_MEANINGS = {
    "medical": "medical medicals med",
    "indemnity": "indemnity indem indm ind compensation comp losttime wageloss",
    "expense": "expenses expense exp alae dcc allocated",
    "total": "totals total tot",
    "paid": "paid payments",
    "incurred": "incurred incur incd inc",
    "outstanding": "outstanding remaining unpaid os",
    "reserve": "reserves reserved reserve res rsv",
    "payment": "payment pmt check cheque",
    "change": "changes change chg adjustment adj movement delta incremental",
    "amount": "amount amt",
    "recoveries": "recoveries recovery recovered subrogation subro",
    "net": "net",
    "loss": "losses loss",
    "running": "todate cumulative cum itd running balance",
    "open": "case future",
    "": "current gross claims claim usd dollars benefits costs cost sumof transaction trans txn in",
}
_WORDS = {word: meaning for meaning, words in _MEANINGS.items() for word in words.split()}
_PARTS = {"medical", "indemnity", "expense"}
_MEASURES = {"paid", "incurred", "outstanding", "reserve", "payment"}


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
        if measure in ("paid", "incurred", "outstanding"):
            return f"{part or 'total'}_{measure}"
        return f"{part}_{measure}" if part else measure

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
    words = _split(key(header)) if len(header) <= 60 else None
    if not words or (len(words) == 1 and words[0] in ("inc", "res", "os", "check", "cheque")):
        return None
    meanings = frozenset(_WORDS[word] for word in words) - {""}
    # "Loss and ALAE" is a total and "Loss Expense" a part, and a key cannot tell them apart.
    if len(meanings & _PARTS) > 1 or {"loss", "expense"} <= meanings or not meanings:
        return None
    return Money(meanings)


@lru_cache(maxsize=2**12)
def _split(letters: str) -> tuple[str, ...] | None:
    if not letters:
        return ()
    for size in range(min(len(letters), 12), 1, -1):
        if letters[:size] in _WORDS and (rest := _split(letters[size:])) is not None:
            return (letters[:size], *rest)
    return None
