"""Matching a table's headers to the standard columns, by settings and then by common use."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from claimlife.ingest.file_dates import date_in_header
from claimlife.ingest.findings import Problem, toml_list, toml_string
from claimlife.ingest.known_headers import OCCURRENCE_OR_CLAIM, Known, known_header
from claimlife.ingest.money_headers import money_words
from claimlife.ingest.reading.grid import Grid, key
from claimlife.ingest.reading.header_rows import Vocabulary
from claimlife.ingest.samples import bears_out, figure
from claimlife.settings.base import slug
from claimlife.settings.claim_columns import LEDGER_COLUMNS, MAPPABLE, Kind
from claimlife.settings.sources import Mapped, Source

REQUIRED = ("claim_number", "injury_date", "status")
ATTRIBUTE = "attribute_"
"""Sets an attribute apart from any standard column of its name."""

_QUALIFIER = re.compile(
    r"(?i)prior|previous|last|change|period|month|quarter|year|\bytd|excess|ceded|retained|limited"
    r"|capped|deductible|recover|subro|\bnet\b|legal|other|rehab|\b[tp]p?t?d\b|\bbi\b|\d"
)
_LIABILITY = re.compile(r"(?i)(^|[^a-z])bi([^a-z]|$)|bodily|property.?damage|collision")


@dataclass
class Matches:
    places: dict[str, tuple[int, ...]] = field(default_factory=dict)
    """Where in the table each column is. Several places are a key or a sum."""
    values: dict[str, str] = field(default_factory=dict)
    """Columns that have one value throughout."""
    filters: dict[str, int] = field(default_factory=dict)
    """The place of each key of `where` that the table has."""
    stated: set[str] = field(default_factory=set)
    """The columns whose places the settings give."""
    on_trial: set[str] = field(default_factory=set)
    """Coded columns that were taken for their values, some of which may mean nothing."""
    absent: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    in_doubt: set[str] = field(default_factory=set)
    """The columns that a problem is about."""


def kind_of(column: str) -> Kind:
    return MAPPABLE.get(column, "text")


def stated_columns(source: Source) -> dict[str, Mapped]:
    attributes = {slug(header): Mapped(any=((header,),)) for header in source.attributes}
    return {
        ATTRIBUTE + column if column in attributes else column: mapped
        for column, mapped in (attributes | source.columns).items()
    }


def vocabulary(source: Source, reader: int) -> Vocabulary:
    stated = {key(header): header for header in source.where} | {
        key(header): column
        for column, mapped in sorted(stated_columns(source).items(), key=lambda c: c[0] in REQUIRED)
        for choice in mapped.any
        for header in choice
    }

    def meaning(header: str) -> str | None:
        known, own = known_header(header, reader), stated.get(key(header))
        is_better = known and (own is None or (known.column in REQUIRED and own not in REQUIRED))
        return known.column if known and is_better else own

    if reader == 1:
        return Vocabulary(meaning, REQUIRED, tallest=1)
    return Vocabulary(
        meaning,
        REQUIRED,
        is_grouped=lambda header: bool(money_words(header)) or key(header) in ("legal", "other"),
        qualifies=lambda label: bool(_QUALIFIER.search(label)),
    )


def match_headers(grid: Grid, place: str, source: Source, reader: int) -> Matches:
    """`place` names the header's line in messages."""
    header = _Header(grid, place, source, reader)
    matches, stated = header.matches, stated_columns(source)
    for column, mapped in stated.items():
        if mapped.value is not None:
            matches.values[column] = mapped.value
        elif places := header.choose(column, mapped):
            matches.places[column] = places
    matches.stated = set(matches.places)
    for column in dict.fromkeys([*MAPPABLE, *stated]):
        is_settled = column in matches.places or (column in stated and not stated[column].any)
        if is_settled or (column == "claim_number" and source.number_by_row):
            continue
        if (at := header.recognise(column)) is not None:
            matches.places[column] = (at,)
        elif column in stated:
            matches.absent.append(column.removeprefix(ATTRIBUTE))
    for wanted in source.where:
        at, own = header.find(wanted), matches.places.get(wanted, ())
        if at is not None or len(own) == 1:
            matches.filters[wanted] = own[0] if at is None else at
    return matches


def could_be_a_claimants(names: list[str]) -> bool:
    """Whether a line that was taken for the header has a date or a long number, as a row would."""
    return any(re.search(r"\d[-/.]\d|\d{7}", name) for name in names)


def listing(grid: Grid) -> str:
    """A sentence that gives the headers, unless they could be a claimant's row."""
    names = [name for name in grid.header.names if name]
    if grid.header.score.known < 2 or could_be_a_claimants(names):
        return "This line may not be a header at all."
    return f"The headers are {toml_list(names[:60])[1:-1]}."


def is_liability(grid: Grid) -> bool:
    """Whether a header speaks of bodily injury or the like, beside which PD is property damage."""
    return any(map(_LIABILITY.search, grid.header.names))


def _may_share(column: str, claimant: str, header: str) -> bool:
    """Whether a header that the settings give to `claimant` stays its own `column` as well."""
    if claimant not in MAPPABLE or column == "status":
        return True
    if column == "occurrence_number":
        return claimant == "claim_number" and key(header) in OCCURRENCE_OR_CLAIM
    if kind_of(column) == kind_of(claimant) == "date":
        is_its_name = key(header) == key(column) or column in ("injury_date", "report_date")
        return is_its_name and claimant != "evaluation_date"
    # A part of a total that the settings add up is still that part.
    part, _, measure = column.partition("_")
    return claimant == f"total_{measure}" and part in ("medical", "indemnity", "expense")


class _Header:
    def __init__(self, grid: Grid, place: str, source: Source, reader: int) -> None:
        self.grid, self.place, self.reader = grid, place, reader
        self.names = grid.header.names
        self.matches = Matches()
        ignored = set(map(key, source.ignore))
        self.known = [
            None if {key(name), key(words)} & ignored else known_header(words, reader)
            for name, words in zip(self.names, grid.header.known_as, strict=True)
        ]
        if reader > 1:
            self._know_dated_money(ignored)
            self._know_paid_to_date(ignored)

    def _know_paid_to_date(self, ignored: set[str]) -> None:
        """PTD is paid to date where nothing else is paid, and it cannot be a kind of disability."""
        if any(known and known.column.endswith("_paid") for known in self.known):
            return
        found = {
            at: known.column
            for at, header in enumerate(self.grid.header.known_as)
            if "ptd" in key(header) and key(self.names[at]) not in ignored
            if (known := known_header(key(header).replace("ptd", "paid")))
            if known.column.endswith("_paid") and "paid" not in key(header)
        }
        has_disabilities = any(re.search("ttd|ppd|tpd", key(name)) for name in self.names)
        if not has_disabilities and any(key(self.names[at]) != "ptd" for at in found):
            for at, column in found.items():
                self.known[at] = Known(column, 1)

    def _know_dated_money(self, ignored: set[str]) -> None:
        """Of headers such as "Paid at 12/31/2024" the latest serve, if there are no plain ones."""
        columns = {known.column for known in self.known if known}
        if any(c.endswith(("_paid", "_outstanding", "_incurred")) for c in columns):
            return
        dated = {
            at: (day, column)
            for at, header in enumerate(self.grid.header.known_as)
            if (words := money_words(header)) and "dated" in words.meanings
            if (day := date_in_header(header)) and (column := words.undated.column)
            if key(self.names[at]) not in ignored and "evaluation_date" not in columns
        }
        for at, (day, column) in dated.items():
            if day == max(dated.values())[0]:
                self.known[at] = Known(column, 1)

    def quoted(self, places: Sequence[int], joint: str = " and ") -> str:
        return joint.join(toml_string(self.names[at]) for at in places)

    def find(self, header: str) -> int | None:
        """The place of a header named in the settings: as spelled, or else loosely."""
        places = [at for at, name in enumerate(self.names) if name == header]
        for names in (self.names, *reversed(self.grid.header.printed)):
            places = places or [at for at, name in enumerate(names) if key(name) == key(header)]
        if len(places) > 1:
            self._twice(places)
        return places[0] if places else None

    def choose(self, column: str, mapped: Mapped) -> tuple[int, ...]:
        """The first of the stated choices that the table has in full."""
        found = [[self.find(header) for header in choice] for choice in mapped.any]
        for places in found:
            if None not in places:
                return tuple(at for at in places if at is not None)
        for choice, places in zip(mapped.any, found, strict=True):
            if any(at is not None for at in places):
                self._refuse(
                    column,
                    f'there is no header "{choice[places.index(None)]}", which is part of {column}.'
                    "\nIf its parts differ between files, list each set, as in "
                    f'{column} = {{ any = [["a", "b"], ["a", "c"]] }}.',
                )
        return ()

    def _know_occurrences(self) -> None:
        """Once the claims have a number, unless this header is the whole of it."""
        for at, header in enumerate(self.grid.header.known_as):
            is_free = self.matches.places.get("claim_number") != (at,)
            if is_free and self.known[at] and key(header) in OCCURRENCE_OR_CLAIM:
                self.known[at] = Known("occurrence_number", 0)

    def recognise(self, column: str) -> int | None:
        if column == "occurrence_number" and self.reader > 1:
            self._know_occurrences()
        found = {
            at: known
            for at, known in enumerate(self.known)
            if known and known.column == column and self._may_be(column, at)
        }
        if not found:
            return None
        if to_date := self._paid_to_date(column, list(found)):
            found = {at: found[at] for at in to_date}
        best = min((known.rank, known.reader) for known in found.values())
        places = [at for at, known in found.items() if (known.rank, known.reader) == best]
        matters = column in (*REQUIRED, "evaluation_date") or kind_of(column) == "money"
        if len(places) > 1 and column in LEDGER_COLUMNS and kind_of(column) == "money":
            return None  # They are named as unread, and a ledger without them is refused.
        if len(places) > 1 and (matters or best[1] == 1):
            self._rivals(column, places)
        if found[places[0]].needs_values:
            self.matches.on_trial.add(column)
        return places[0]

    def _paid_to_date(self, column: str, places: Sequence[int]) -> list[int]:
        """Beside a greater "Paid To Date", a loss run's "Paid" is that of one period."""
        if self.reader == 1 or len(places) < 2 or not column.endswith("_paid"):
            return []
        if any(known and known.column == "transaction_date" for known in self.known):
            return []
        rows = self.grid.full_rows
        sums = {at: sum(figure(row[at]) for row in rows) for at in places}
        return [
            at
            for at in places
            if (words := money_words(self.grid.header.known_as[at])) and "running" in words.meanings
            if min(sums.values()) < sums[at] == max(sums.values())
        ]

    def _may_be(self, column: str, at: int) -> bool:
        for claimant in self.matches.stated:
            is_taken = at in self.matches.places[claimant]
            if is_taken and not _may_share(column, claimant, self.names[at]):
                return False
        known = self.known[at]
        if self.reader == 1 or known is None:
            return True
        if column == "pd_incurred" and "perm" not in key(self.names[at]):
            return not is_liability(self.grid)
        return known.reader == 1 or bears_out(self.grid, at, column, known.needs_values)

    def _rivals(self, column: str, places: Sequence[int]) -> None:
        if len({self.names[at] for at in places}) < len(places):
            return self._twice(places)
        agree = all(len({row[at] for at in places}) == 1 for row in self.grid.sample)
        is_clear = agree or (self.names[places[0]] == column and kind_of(column) != "money")
        lines = [f"# {column} = {self.quoted([at])}" for at in places]
        if is_clear:
            lines[0] = lines[0].removeprefix("# ")
        elif kind_of(column) == "money":
            lines.append(f"# {column} = [{self.quoted(places, ', ')}]  # their sum")
        return self._refuse(column, f"{column} could be {self.quoted(places, ' or ')}.", lines)

    def _twice(self, places: Sequence[int]) -> None:
        columns = " and ".join(str(at + 1) for at in places)
        self._refuse(
            "",
            f"columns {columns} are both headed {self.quoted(places[:1])}.\nRename or remove one. "
            "If a row above tells them apart, give all the header's lines as header_lines.",
        )

    def _refuse(self, column: str, message: str, lines: Sequence[str] = ()) -> None:
        self.matches.in_doubt.add(column)
        self.matches.problems.append(Problem(f"{self.place}: {message}", lines, "columns"))
