"""Which sources and carriers now have the claims of one that a setting or side file names."""

from collections.abc import Collection

from claimlife.analyses.inputs import Inputs
from claimlife.analyses.links.books import link_books
from claimlife.settings.conditions import plain

_RUNS = """(
    select source, carrier, evaluation_date from raw.evaluations
    union select distinct source, carrier, evaluation_date from raw.later_reports
)"""
_SPANS = f"""
    select source, carrier, min(evaluation_date) as first, max(evaluation_date) as last
    from {_RUNS} group by all
"""


def holders(
    inputs: Inputs, name: str, present: Collection[str], *, or_merged: bool = False
) -> list[str]:
    """Of the sources `present`: itself, the one that took it over, or those it has yet to.

    One that took over several has the claims of others too, so it counts only `or_merged`.
    """
    sources = inputs.settings.sources
    successors = {old: source for source in sources for old in source.continues}
    known = {plain(source.name): source.name for source in sources}
    known |= {plain(old): new for old, new in inputs.former_names.items()}
    name = later = known.get(plain(name), name)
    while later not in present and (successor := successors.get(later)):
        if len(successor.continues) > 1 and not or_merged:
            break
        later = successor.name
    if later in present:
        return [later]

    def earlier(name: str) -> list[str]:
        olds = (old for old, source in successors.items() if source.name == name)
        return [name] if name in present else [each for old in olds for each in earlier(old)]

    return earlier(name) or [name]


def carrier_names(inputs: Inputs, name: str) -> list[str]:
    """All that a carrier has been called, or will be in files that a look back leaves out.

    Carriers that reported side by side for a year and then merged are not one, and keep their own.
    """
    links = link_books(inputs, _RUNS).merge(inputs.warehouse.read_once(_SPANS))
    books = links.sort_values(["first", "handovers"]).groupby(["book_source", "book_carrier"])
    former = {plain(old): new for old, new in inputs.former_names.items()}
    name, found = plain(former.get(plain(name), name)), []
    for _, book in books:
        is_merged = ((book["last"].cummax().shift() - book["first"]).dt.days >= 350).any()
        is_merged |= book["handovers"].duplicated().any()
        if name in map(plain, book["carrier"]) and not is_merged:
            found += book["carrier"].tolist()
    return found
