"""Whom an erasure is about."""

from dataclasses import dataclass

from claimlife.pipeline.erasure.rows import is_distinctive


@dataclass(frozen=True)
class Claim:
    claim_id: int
    number: str
    source: str
    carrier: str


@dataclass(frozen=True)
class Subject:
    claims: frozenset[Claim] = frozenset()
    """The claims that are to leave the project altogether."""
    numbers: frozenset[str] = frozenset()
    """Their numbers, and any asked for that only unread rows have."""
    shared_numbers: frozenset[str] = frozenset()
    """Those of the numbers that some other claim has too."""
    keys: frozenset[str] = frozenset()
    """Their claim_key in the warehouse."""
    hashes: frozenset[str] = frozenset()
    """The sha256 of the files that are to leave altogether."""
    names: frozenset[str] = frozenset()
    """The names that those files have had."""

    @property
    def ids(self) -> list[int]:
        return sorted({claim.claim_id for claim in self.claims})

    @property
    def sources(self) -> set[str]:
        return {claim.source for claim in self.claims}

    @property
    def telling_numbers(self) -> set[str]:
        """Those that, in any text, can only mean one of these claims."""
        return set(filter(is_distinctive, self.numbers - self.shared_numbers))

    @property
    def mentions(self) -> set[str]:
        """How our own messages name them. A number as short as a year needs its words around it."""
        short = {number for number in self.numbers if number.isdigit() and len(number) < 5}
        said = {form.format(number) for number in short for form in ('"{}"', "claim {}")}
        return {*(self.numbers - short), *said, *self.keys}
