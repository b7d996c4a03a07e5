"""A book is a carrier within a source, together with those whose claims it took over."""

import pandas as pd

from claimlife.analyses.inputs import Inputs
from claimlife.errors import ClaimlifeError, suggestion
from claimlife.settings.sources import Source

COLUMNS = ["source", "carrier", "book_source", "book_carrier", "handovers"]


def link_books(inputs: Inputs, evaluations: str = "raw.evaluations") -> pd.DataFrame:
    """Each source and carrier, with the book that it ends up in and the steps that lead there."""
    query = f"select distinct source, carrier from {evaluations} order by all"
    supplied = inputs.warehouse.read_once(query)
    sources = {source.name: source for source in inputs.settings.sources}
    carriers = {name: set(supplied["carrier"][supplied["source"] == name]) for name in sources}
    successors = {old: source for source in sources.values() for old in source.continues}
    if inputs.as_of is None:
        for source in sources.values():
            _check_names(source, carriers)
    rows = []
    for name, carrier in supplied.to_numpy():
        source = sources[name]
        now, steps = _renamed(source, carrier, carriers[name])
        book = name, now
        while successor := successors.get(source.name):
            source = successor
            # A successor with no files yet has taken nothing over.
            if carriers[source.name]:
                taken = _taken_over(source, book, carriers)
                if taken is None:
                    break
                now, more = _renamed(source, taken, carriers[source.name])
                book, steps = (source.name, now), steps + more + 1
        rows.append((name, carrier, *book, steps))
    return pd.DataFrame(rows, columns=COLUMNS)


def _renamed(source: Source, carrier: str, present: set[str]) -> tuple[str, int]:
    """The latest of the carrier's names that the files use, and how many changes lead to it."""
    names = [carrier]
    while new := source.renamed_carriers.get(names[-1]):
        if new in names:
            raise ClaimlifeError(
                f'Source "{source.name}": renamed_carriers leads from "{new}" back to itself.\n'
                "Give each old name the carrier's present name."
            )
        names.append(new)
    steps = max((step for step, name in enumerate(names) if name in present), default=0)
    return names[steps], steps


def _taken_over(source: Source, book: tuple[str, str], carriers: dict[str, set[str]]) -> str | None:
    """The carrier of `source` that has the book's claims, or None if it has no such carrier."""
    old_source, old_carrier = book
    present = carriers[source.name]
    if (named := _renamed(source, old_carrier, present)[0]) in present:
        return named
    current = {_renamed(source, carrier, present)[0] for carrier in present}
    if current == {source.name} or len(current) == len(carriers[old_source]) == 1:
        return min(present)
    if len(carriers[old_source]) == 1:
        raise ClaimlifeError(
            f'Source "{source.name}" continues "{old_source}", but has several carriers and none '
            f'named "{old_carrier}".\nSay which took its claims, as in renamed_carriers = '
            f'{{ "{old_carrier}" = "{min(current)}" }}; or, if they were split, set carrier = '
            "false under [source.columns]."
        )
    return None


def _check_names(source: Source, carriers: dict[str, set[str]]) -> None:
    known = carriers[source.name].union(*(carriers[old] for old in source.continues))
    for name in source.renamed_carriers.keys() - known if carriers[source.name] else ():
        raise ClaimlifeError(
            f'Source "{source.name}": renamed_carriers names "{name}", which is not a carrier in '
            f"its files. {suggestion(name, sorted(known))}"
        )
