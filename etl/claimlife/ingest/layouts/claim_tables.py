"""Finding a file's tables of claims, and what their headers and rows stand for."""

import re
from collections.abc import Sequence
from dataclasses import replace

import pyarrow as pa
import pyarrow.compute as pc

from claimlife.errors import ClaimlifeError
from claimlife.ingest.codes import common_meaning, decode, label_of, labels_of, unknown_codes
from claimlife.ingest.findings import Problem, Refusal, toml_list, toml_string
from claimlife.ingest.headers import (
    could_be_a_claimants,
    is_liability,
    kind_of,
    listing,
    match_headers,
    vocabulary,
)
from claimlife.ingest.known_headers import known_header
from claimlife.ingest.layouts.description import ClaimTable
from claimlife.ingest.layouts.further_parts import settle_parts
from claimlife.ingest.layouts.interface import Reading
from claimlife.ingest.layouts.joins import find_money_tables
from claimlife.ingest.layouts.ledger_columns import is_ledger, settle_ledger_columns
from claimlife.ingest.layouts.ledger_signs import heed_signs
from claimlife.ingest.layouts.surroundings import check_surroundings, fits, header_place, realigned
from claimlife.ingest.reading.formats import best_grid, open_grids
from claimlife.ingest.reading.grid import Grid, key
from claimlife.ingest.reading.unpack import Document
from claimlife.ingest.samples import (
    filled,
    is_date,
    is_number,
    looks_like_dates,
    looks_like_money,
    mostly,
)
from claimlife.settings.claim_columns import LEDGER_COLUMNS

_COVERAGE = re.compile(r"(coverage|cov|lineofbusiness|lineofcoverage|lob|line)(type|code|desc\w*)?")
_STATUS_FLAG = re.compile(r"(?:is)?(?:claim)?(open|closed)(?:claim)?(?:flag|ind|indicator|yn)?")
_YES, _NO = ("y", "yes", "true", "1"), ("n", "no", "false", "0")


def find_tables(documents: Sequence[Document], reading: Reading) -> list[ClaimTable]:
    """Put them in the description, with what is left out."""
    source, description = reading.source, reading.description
    named = [source.sheet] if isinstance(source.sheet, str) else source.sheet or ()
    grids, unnamed = open_grids(
        reading.name,
        documents,
        vocabulary(source, reading.reader),
        encoding=source.encoding,
        sheets=named,
        header_lines=source.header_lines,
    )
    if reading.reader == 1:
        grids = [best_grid(reading.name, grids)]
    found: list[ClaimTable] = []
    for grid in grids:
        last = next((table for table in reversed(found) if _holds_claims(table, reading)), None)
        found.append(
            _continuation(grid, last)
            or _table(realigned(grid) if reading.reader > 1 else grid, reading)
        )
    tables = [table for table in found if _holds_claims(table, reading)]
    tables = [table for table in tables if table.grid.sheet.is_visible or named] or tables
    tables = tables or [max(found, key=lambda table: table.grid.header.score)]
    if tables[0].grid.header.score.known < 2:
        raise _no_header(reading)
    if reading.reader > 1:
        joined = find_money_tables(tables, found)
        tables = [table for table in found if table in tables or table in joined]
    description.tables = tables
    for number, table in enumerate(tables):
        table.number = number
        reading.problems += table.matches.problems
        _check_required(table, reading)
        if reading.reader > 1:
            check_surroundings(table, reading)
    description.left_out = {sheet.label: "the settings name others" for sheet in unnamed}
    for table in found:
        if table not in tables:
            _leave_out(table, reading)
    absent = set.intersection(*(set(table.matches.absent) for table in tables))
    reading.signs.absent = [column for column in tables[0].matches.absent if column in absent]
    reading.others = [table.grid for table in found if table not in tables]
    return tables


def _table(grid: Grid, reading: Reading) -> ClaimTable:
    place = header_place(grid, reading.name)
    table = ClaimTable(grid, match_headers(grid, place, reading.source, reading.reader))
    places = table.matches.places
    if reading.reader == 1 or grid.header.score.known < 2:
        return table
    ignored = set(map(key, reading.source.ignore))
    if is_ledger(table, reading.source):
        table.rows = "transaction"
        _find_labels(table, reading)
        settle_ledger_columns(table, place)
        heed_signs(table, place, reading.source, reading.name)
    else:
        _check_not_ledger(table, place, reading)
        dated = list(places.get("transaction_date", ()))
        _find_labels(table, reading)
        labels = [label_of(text) for at in _label_places(table) for text in set(filled(grid, at))]
        has_measures = any(label and label.measure for label in labels)
        for column in LEDGER_COLUMNS:
            if not (has_measures and column.endswith(("amount", "_type"))):
                places.pop(column, None)
        free = [*_unread(table), *places.get("pd_incurred", ())]
        if not is_liability(grid):
            settle_parts(table, [at for at in free if key(grid.header.names[at]) not in ignored])
        has_reserves = any(column.endswith(("_incurred", "_outstanding")) for column in places)
        if reading.source.rows is None:
            undated = [] if has_reserves else _unread(table)
            table.unread_dates = dated or [at for at in undated if looks_like_dates(grid, at)]
    unread = [at for at in _unread(table) if key(grid.header.names[at]) not in ignored]
    table.unread_money = [
        at for at in unread if looks_like_money(grid, at) and not _is_turned_off(table, at, reading)
    ]
    if not could_be_a_claimants(grid.header.names):
        reading.signs.unread_numbers += [
            header
            for at in unread
            if (header := grid.header.names[at]) and mostly(filled(grid, at), is_number)
            if at not in table.unread_money
        ]
    coverages = [at for at, name in enumerate(grid.header.names) if _COVERAGE.fullmatch(key(name))]
    table.coverage = next(
        (at for at in coverages if key(grid.header.names[at]) not in ignored), None
    )
    return table


def _unread(table: ClaimTable) -> list[int]:
    used = {at for places in table.matches.places.values() for at in places}
    used |= set(table.matches.filters.values())
    return [at for at in range(len(table.grid.header.names)) if at not in used]


def _is_turned_off(table: ClaimTable, place: int, reading: Reading) -> bool:
    known = known_header(table.grid.header.known_as[place])
    mapped = reading.source.columns.get(known.column) if known else None
    return mapped is not None and not mapped.any


def _label_places(table: ClaimTable) -> list[int]:
    places = table.matches.places
    return [*places.get("reserve_line", ()), *places.get("transaction_type", ())]


def _find_labels(table: ClaimTable, reading: Reading) -> None:
    """Take a column of words such as Medical and Indemnity for its rows' labels."""
    grid, matches = table.grid, table.matches
    if reading.source.rows == "claim":
        matches.places.pop("reserve_line", None)
        return
    money = [at for c, places in matches.places.items() if kind_of(c) == "money" for at in places]
    rows = [row for row in grid.sample if any(is_number(row[at]) for at in money)]
    injury = matches.places.get("injury_date", ()) if table.rows == "claim" else ()
    beneath = [row for row in rows if injury and not is_date(row[injury[0]])]
    free = {*_unread(table), *(at for c in matches.on_trial for at in matches.places.get(c, ()))}
    for at in matches.places.get("benefit_type", ()) if table.rows == "claim" else ():
        # Expense is no kind of claim.
        if any(label.part == "expense" for label in labels_of(set(filled(grid, at))).values()):
            free |= set() if "benefit_type" in matches.stated else {at}
    for at in range(len(grid.header.names)):
        if at in money or at in _label_places(table):
            continue
        for some in (beneath, rows if at in free else []):
            cells = [row[at] for row in some if row[at]]
            known = labels_of(set(cells)) if len(set(cells)) <= 100 else {}
            if not mostly(cells, known.get):
                continue
            labels = set(known.values())
            column = "transaction_type" if all(not each.part for each in labels) else "reserve_line"
            if table.rows == "claim" and "reserve_line" not in matches.places:
                column = "reserve_line"
            is_telling = len(labels) > 1 or table.rows == "transaction"
            if is_telling and column not in {*matches.places, *reading.source.columns}:
                matches.places[column] = (at,)
                matches.on_trial.add(column)
                break
    for at in matches.places.get("claim_number", ())[1:]:
        if len({label_of(text) for text in filled(grid, at)} - {None}) > 1 and mostly(
            filled(grid, at), label_of
        ):
            header = toml_string(grid.header.names[at])
            matches.problems.append(
                Problem(
                    f"{header_place(grid, reading.name)}: {header} is part of claim_number, but it "
                    "names the lines of one claim, whose benefit would count once for each.\n"
                    "Take it out of claim_number, and the lines will be added up."
                )
            )


def _check_not_ledger(table: ClaimTable, place: str, reading: Reading) -> None:
    places = table.matches.places
    has_reserves = any(column.endswith(("_incurred", "_outstanding")) for column in places)
    is_register = "transaction_number" in places and not has_reserves
    if is_register and "transaction_date" not in places and reading.source.rows is None:
        table.matches.problems.append(
            Problem(
                f"{place}: {toml_string(table.headers('transaction_number')[0])} "
                f"shows a ledger, but "
                'no header is known to be transaction_date.\nName it, or set rows = "claim" if '
                "each row holds a claim's money to date.",
                _offers(table, "transaction_date"),
                "columns",
            )
        )


def _holds_claims(table: ClaimTable, reading: Reading) -> bool:
    given = {*table.matches.places, *table.matches.values, *table.matches.in_doubt}
    is_numbered = "claim_number" in given or reading.source.number_by_row
    is_dated = "injury_date" in given or table.rows == "transaction"
    return is_numbered and is_dated and table.grid.header.score.known > 1


def _continuation(grid: Grid, before: ClaimTable | None) -> ClaimTable | None:
    """A sheet with no header, whose rows fit the table before it."""
    if before is None or grid.header.score.required > 1 or grid.header.score.known > 2:
        return None
    header, places = before.grid.header, before.matches.places
    money = [at for column in places if kind_of(column) == "money" for at in places[column]]
    headless = Grid(grid.sheet, replace(header, first_line=0, last_line=0))
    width = max(len(header.names), *(len(cells) for _, cells in before.grid.sheet.top))
    if any(any(cells[width:]) for _, cells in grid.sheet.top):
        return None
    is_as_wide = max((len(cells) for _, cells in grid.sheet.top), default=0) > max(money, default=0)
    if not is_as_wide or not any(fits(before, row) for row in headless.sample[:10]):
        return None
    matches = replace(before.matches, values=dict(before.matches.values), problems=[])
    matches.places = dict(places)
    return replace(before, grid=headless, matches=matches, follows=before.follows or before)


def _check_required(table: ClaimTable, reading: Reading) -> None:
    source, matches = reading.source, table.matches
    place = header_place(table.grid, reading.name)
    given = {*matches.places, *matches.values, *matches.in_doubt}
    needed = [] if source.number_by_row else ["claim_number"]
    needed += [] if table.rows == "transaction" or table.joins else ["injury_date"]
    for column in needed:
        if column not in given:
            refuse_missing(table, column, reading)
    # A ledger that leaves its claims' details to a list leaves the choice of them to it too.
    for wanted in source.where if "injury_date" in given else ():
        if wanted not in matches.filters:
            reading.refuse(
                f'{place}: source "{source.name}" keeps rows by "{wanted}", but there is no such '
                f"header.\n{listing(table.grid)}"
            )


def refuse_missing(table: ClaimTable, column: str, reading: Reading) -> None:
    place = header_place(table.grid, reading.name)
    is_listed = any(listing(table.grid) in problem.message for problem in reading.problems)
    more = "" if is_listed else f" {listing(table.grid)}"
    if column == "claim_number" and table.rows == "transaction":
        more += "\nIf it stands only in headings, save the file with it on every row."
    elif column == "claim_number":
        more += "\nA one-off file with no claim numbers may set number_by_row = true."
    message = f"{place}: no header is known to be {column}.{more}"
    reading.refuse(message, *_offers(table, column), section="columns")
    if column == "status":
        _offer_status_codes(table, message, reading)
    if column == "claim_number" and table.rows == "claim" and not likely_places(table, column):
        reading.refuse(message, "# number_by_row = true")


def _offer_status_codes(table: ClaimTable, message: str, reading: Reading) -> None:
    """What the column that is offered would need next, so that one block is enough."""
    likely = likely_places(table, "status")
    if len(likely) != 1 or listing(table.grid).startswith("This line"):
        return
    cells = filled(table.grid, likely[0])
    unknown = decode("status", "status", sorted(set(cells)), reading.source).unknown
    flagged = _flagged_statuses(table, likely[0])
    if flagged and not reading.source.codes.get("status"):
        lines = [f"{status} = {toml_list(codes)}" for status, codes in flagged.items()]
        reading.refuse(message, *lines, section="codes.status")
    elif unknown:
        header = toml_string(table.grid.header.names[likely[0]])
        place = f"{header_place(table.grid, reading.name)}, if it is {header}"
        codes = dict.fromkeys(unknown, False)
        reading.problems.append(unknown_codes("status", place, codes, reading.source))


def _flagged_statuses(table: ClaimTable, at: int) -> dict[str, list[str]]:
    """The codes of each status, in a column of yes and no under a header such as "Open?"."""
    said = _STATUS_FLAG.fullmatch(key(table.grid.header.names[at]))
    texts = sorted(set(filled(table.grid, at))) if said else []
    yes, no = ([t for t in texts if key(t) in words] for words in (_YES, _NO))
    if not said or not texts or len(yes + no) < len(texts):
        return {}
    return {"open": yes, "closed": no} if said[1] == "open" else {"open": no, "closed": yes}


def likely_places(table: ClaimTable, column: str) -> list[int]:
    """The unread columns whose cells would suit a required one."""
    grid = table.grid

    def suits(at: int) -> bool:
        cells = filled(grid, at)
        if column == "status":
            says_so = re.search("(?i)stat(?!e)", grid.header.names[at])
            is_flag = "close_date" not in table.matches.places and _flagged_statuses(table, at)
            is_known = mostly(cells, lambda text: common_meaning(column, column, text))
            return bool(says_so or is_flag or is_known)
        if column == "claim_number":
            is_other = looks_like_money(grid, at) or looks_like_dates(grid, at)
            return mostly(cells, re.compile(r"\d").search) and not is_other
        return looks_like_dates(grid, at)

    near = ("entry_date", "report_date") if column == "injury_date" else ()
    free = [*_unread(table), *(at for c in near for at in table.matches.places.get(c, ()))]
    return [at for at in free if grid.header.names[at] and suits(at)]


def _offers(table: ClaimTable, column: str) -> list[str]:
    """Lines that name a column. Only one that its own values bear out is offered as it stands."""
    grid, likely = table.grid, likely_places(table, column)
    if column == "status" and not likely:
        likely = [
            at
            for at in _unread(table)
            if any(len(t) > 2 and common_meaning(column, column, t) for t in set(filled(grid, at)))
        ]
    if listing(grid).startswith("This line") or not likely:
        return [f'# {column} = "HEADER"']
    lines = [f"# {column} = {toml_string(grid.header.names[at])}" for at in likely[:6]]
    if column == "status" and len(likely) == 1:
        known = [common_meaning(column, column, text) for text in set(filled(grid, likely[0]))]
        is_clear = (known and all(known)) or _flagged_statuses(table, likely[0])
        return [lines[0].removeprefix("# ")] if is_clear else lines
    return lines


def _leave_out(table: ClaimTable, reading: Reading) -> None:
    grid, places = table.grid, table.matches.places
    rows = [cells for _, cells in grid.sheet.top]
    is_listing = "claim_number" in places and grid.header.score.known > 1
    has_dated_money = any(
        any(is_date(text) and not is_number(text) for text in row) and sum(map(is_number, row)) > 1
        for row in rows
    )
    why = "it has no header that names a claim number and a date of injury or payment"
    if not grid.sheet.is_visible:
        why = "it is hidden"
    reading.description.left_out[table.label] = why if any(map(any, rows)) else "it has no table"
    if (is_listing and grid.sample) or has_dated_money:
        read = toml_list(
            [t.grid.sheet.name or t.grid.sheet.member for t in reading.description.tables]
        )
        reading.warn(
            "sheets",
            f"{table.label} may hold claims, but is left out, since {why}. Give it the same "
            f"headers as the rest, or set sheet = {read} to leave it out quietly",
            _largest_sum(table),
        )


def _largest_sum(table: ClaimTable) -> float | None:
    grid = table.grid
    places = [at for at in range(len(grid.header.names)) if looks_like_money(grid, at)]
    sums = [0.0] * len(places)
    for rows in grid.sheet.rows(grid.header, places) if places else ():
        for number, cells in enumerate(rows.cells):
            bare = pc.replace_substring_regex(cells, "[$, ]", "")
            figures = bare.filter(pc.match_substring_regex(bare, r"^-?\d{1,12}(\.\d+)?$"))
            sums[number] += pc.sum(figures.cast(pa.float64())).as_py() or 0
    return max(sums, default=None)


def _no_header(reading: Reading) -> ClaimlifeError:
    # Nothing of the file is quoted, since its first row may be a claimant's.
    problem = Problem(
        f"{reading.name} has no header that names a claim number, an injury date and a status.\n"
        'If it is a fixed-width call file, set layout = "ncci_call". If it has a header, name its '
        "columns.",
        [f'# {column} = "HEADER"' for column in ("claim_number", "injury_date", "status")],
        "columns",
    )
    return Refusal([problem], reading.source)
