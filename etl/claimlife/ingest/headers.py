"""Matching a loss run's headers to the standard columns, by settings and then by common use."""

import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache

from claimlife.errors import ClaimlifeError
from claimlife.ingest.codes import toml_string
from claimlife.ingest.reading.grid import Grid, Score, Scorer, key
from claimlife.resources import SEEDS
from claimlife.settings.base import slug
from claimlife.settings.claim_columns import MAPPABLE, attribute_column
from claimlife.settings.sources import Mapped, Source

REQUIRED = ("claim_number", "injury_date", "status")
BORROWS = {
    "entry_date": "injury_date",
    "close_reason": "status",
    "is_non_claim": "status",
    "pension_date": "injury_date",
}
"""A column that the settings may read from another's header, which stays recognised as its own."""
HEADER_MAP = SEEDS / "ingest" / "claim_headers.csv"


@dataclass
class Matches:
    places: dict[str, tuple[int, ...]] = field(default_factory=dict)
    """Where in the file each column is. Several places are a key or a sum."""
    values: dict[str, str] = field(default_factory=dict)
    """Columns that the settings give one value."""
    filters: dict[int, tuple[str, ...]] = field(default_factory=dict)
    claim_type: int | None = None
    """A column that gives benefit types or does not, as its values will show."""
    inferred: list[str] = field(default_factory=list)
    absent: list[str] = field(default_factory=list)


@cache
def common_headers() -> dict[str, tuple[str, bool]]:
    """For each header's key: its column, and whether it serves only for want of a better one."""
    with HEADER_MAP.open(encoding="utf-8", newline="") as file:
        listed = {
            key(row["header"]): (row["column_name"], row["is_fallback"] == "true")
            for row in csv.DictReader(file)
        }
    return listed | {key(column): (column, False) for column in MAPPABLE}


def header_scorer(source: Source) -> Scorer:
    columns = {found: column for found, (column, _) in common_headers().items()}
    columns |= {key(header): header for header in [*source.attributes, *source.where]}
    stated = {
        (key(header), column)
        for column, mapped in source.columns.items()
        for choice in mapped.any
        for header in choice
    }

    def score(row: Sequence[str]) -> Score:
        keys = set(map(key, row))
        found = {columns[k] for k in keys & columns.keys()} | {c for k, c in stated if k in keys}
        return Score(len(found.intersection(REQUIRED)), len(found))

    return score


def match_headers(grid: Grid, name: str, source: Source) -> Matches:
    if grid.score.known < 2:
        # Nothing of the file is quoted, since its first row may be a claimant's.
        raise ClaimlifeError(
            f"{name} has no header that names a claim number, an injury date and a status.\n"
            f'If it has one, add to source "{source.name}":\n\n[source.columns]\n'
            'claim_number = "HEADER"\ninjury_date = "HEADER"\nstatus = "HEADER"\n\n'
            'If it is a fixed-width call file, set layout = "ncci_call".'
        )
    header = _Header(grid, name, source)
    matches = Matches()
    attributes = {slug(h): attribute_column(h) for h in source.attributes}
    stated = {attribute_column(h): Mapped(any=((h,),)) for h in source.attributes}
    stated |= {attributes.get(column, column): mapped for column, mapped in source.columns.items()}
    for column, mapped in stated.items():
        if mapped.value is not None:
            matches.values[column] = mapped.value
        elif places := header.choose(column, mapped):
            matches.places[column] = places
    stated_places = {c: places for c, places in matches.places.items() if c in MAPPABLE}
    for column in dict.fromkeys([*MAPPABLE, *stated]):
        is_settled = column in matches.places or (column in stated and not stated[column].any)
        if is_settled or (column == "claim_number" and source.number_by_row):
            continue
        claimed = {
            at for c, places in stated_places.items() if BORROWS.get(c) != column for at in places
        }
        if (place := header.recognise(column, claimed)) is not None:
            matches.places[column] = (place,)
            if key(grid.header[place]) != key(column):
                matches.inferred.append(f"{column} from {header.quoted([place])}")
        elif column in stated:
            matches.absent.append(column)
    if "benefit_type" not in {*matches.places, *stated} and "claimtype" in header.keys:
        matches.claim_type = header.keys.index("claimtype")
    for wanted, values in source.where.items():
        matches.filters[header.filtered(wanted, matches)] = values
    for column in REQUIRED:
        is_numbered = column == "claim_number" and source.number_by_row
        if column not in matches.places and column not in matches.values and not is_numbered:
            raise header.missing(column)
    return matches


class _Header:
    def __init__(self, grid: Grid, name: str, source: Source) -> None:
        self.names = [" ".join(header.split()) for header in grid.header]
        self.keys = [key(header) for header in grid.header]
        self.source = source
        self.place = f"{name}, line {grid.header_line}"

    def quoted(self, places: Sequence[int], joint: str = " and ") -> str:
        return joint.join(toml_string(self.names[at]) for at in places)

    def find(self, header: str) -> int | None:
        """The place of a header named in the settings: as spelled, or else loosely."""
        places = [at for at, name in enumerate(self.names) if name == header]
        places = places or [at for at, found in enumerate(self.keys) if found == key(header)]
        if len(places) > 1:
            raise self._twice(places)
        return places[0] if places else None

    def choose(self, column: str, mapped: Mapped) -> tuple[int, ...]:
        """The first of the stated choices that the file has in full."""
        found = [[self.find(header) for header in choice] for choice in mapped.any]
        for places in found:
            if None not in places:
                return tuple(at for at in places if at is not None)
        for choice, places in zip(mapped.any, found, strict=True):
            if any(at is not None for at in places):
                raise ClaimlifeError(
                    f'{self.place}: there is no header "{choice[places.index(None)]}", which is '
                    f"part of {column}.\nIf its parts differ between files, list each set, as in "
                    f'{column} = {{ any = [["a", "b"], ["a", "c"]] }}.'
                )
        return ()

    def recognise(self, column: str, claimed: set[int]) -> int | None:
        for is_fallback in (False, True):
            places = [
                at
                for at, found in enumerate(self.keys)
                if common_headers().get(found) == (column, is_fallback) and at not in claimed
            ]
            if len({self.names[at] for at in places}) < len(places):
                raise self._twice(places)
            if len(places) > 1:
                others = "".join(f"\n# {column} = {self.quoted([at])}" for at in places[1:])
                raise ClaimlifeError(
                    f"{self.place}: {column} could be {self.quoted(places, ' or ')}.\n"
                    f'Choose one by adding to source "{self.source.name}":\n\n'
                    f"[source.columns]\n{column} = {self.quoted(places[:1])}{others}"
                )
            if places:
                return places[0]
        return None

    def filtered(self, wanted: str, matches: Matches) -> int:
        """The column that a key of `where` names, by its header or its standard name."""
        place = self.find(wanted)
        if place is None and len(matches.places.get(wanted, ())) != 1:
            raise ClaimlifeError(
                f'{self.place}: source "{self.source.name}" keeps rows by "{wanted}", but there '
                f"is no such header.\n{self._listing()}"
            )
        return matches.places[wanted][0] if place is None else place

    def missing(self, column: str) -> ClaimlifeError:
        by_row = "\n\nA one-off file with no claim numbers may set number_by_row = true."
        return ClaimlifeError(
            f"{self.place}: no header is known to be {column}. {self._listing()}\n"
            f'Name it by adding to source "{self.source.name}":\n\n'
            f'[source.columns]\n{column} = "HEADER"{by_row if column == "claim_number" else ""}'
        )

    def _listing(self) -> str:
        if any(re.search(r"\d[-/.]\d", name) for name in self.names):
            return "This line may not be a header at all."  # It could be a claimant's row.
        named = [at for at, name in enumerate(self.names) if name]
        return f"The headers are {self.quoted(named[:60], ', ')}."

    def _twice(self, places: Sequence[int]) -> ClaimlifeError:
        columns = " and ".join(str(at + 1) for at in places)
        return ClaimlifeError(
            f"{self.place}: columns {columns} are both headed {self.quoted(places[:1])}.\n"
            "Rename or remove one."
        )
