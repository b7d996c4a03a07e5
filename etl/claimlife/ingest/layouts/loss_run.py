"""Loss runs, lists of claims and ledgers: tables with a header, laid out in any common way.

The layout is worked out into the reading's description, part by part, and each part of the reading
goes by it. A problem is noted and the work goes on, so that all are told at once.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta

import duckdb

from claimlife.duck import identifier
from claimlife.ingest.findings import Refusal, toml_string
from claimlife.ingest.headers import kind_of
from claimlife.ingest.layouts import headings, money, money_checks, other_rows, values
from claimlife.ingest.layouts.claim_tables import find_tables
from claimlife.ingest.layouts.column_alignment import SOUND, TABLE, Cells
from claimlife.ingest.layouts.coverages import other_coverages
from claimlife.ingest.layouts.interface import Reading
from claimlife.ingest.layouts.joins import join_rows
from claimlife.ingest.layouts.money_checks import Check
from claimlife.ingest.layouts.own_totals import check_own_totals
from claimlife.ingest.layouts.plausibility import plausibility_checks, warn_of_a_total_among_claims
from claimlife.ingest.layouts.reserve_lines import LABEL_COLUMNS, Labels, fold, has_lines
from claimlife.ingest.layouts.transactions import mark_voids, transaction_checks, transaction_values
from claimlife.ingest.layouts.typing_query import REJECT_REASON, sum_of, type_cells
from claimlife.ingest.layouts.unlike_sheets import money_by_sheet
from claimlife.ingest.reading.grid import key
from claimlife.ingest.reading.numbers import rough_number
from claimlife.ingest.reading.unpack import Document
from claimlife.settings.claim_columns import CHANGES, PARTS
from claimlife.settings.sources import DecimalMark

_RATES = ("annual_benefit", "weekly_benefit", "weekly_wage", "pd_incurred")


@contextmanager
def read(
    connection: duckdb.DuckDBPyConnection, documents: Sequence[Document], reading: Reading
) -> Iterator[None]:
    tables = find_tables(documents, reading)
    for is_ledger in (False, True):
        if group := [table for table in tables if (table.rows == "transaction") == is_ledger]:
            _read(Cells(connection, group, reading))
    if (
        reading.problems
        and reading.signs.undated
        and not any(t.rows == "transaction" for t in tables)
    ):
        reading.refuse(f"{reading.signs.undated} Only a ledger's list of claims needs none.")
    if not reading.reports and not reading.ledger:
        raise Refusal(reading.problems, reading.source)
    yield


def _read(cells: Cells) -> None:
    reading = cells.reading
    cells.load()
    if reading.reader > 1:
        join_rows(cells)
    labels = Labels.of(cells)
    has_other_rows = other_rows.set_aside(cells, labels)
    is_kept = values.is_kept(cells)
    mark = values.spell_numbers(cells, is_kept)
    if not cells.is_ledger:
        labels = _settle_rows(cells, labels)
    if has_other_rows:
        check_own_totals(cells, labels, mark)
        other_rows.describe_other_rows(cells)
    _add_stated_columns(cells)
    if is_kept != "true":
        [(count,)] = cells.rows(f"delete from cells where not {is_kept}")
        reading.rows_filtered += count
    headings.give_statuses(cells, has_other_rows)
    values.spell_dates(cells)
    headings.date_tables(cells, has_other_rows)
    values.spell_evaluations(cells)
    values.spell_accounting_months(cells)
    _check_dated(cells)
    _check_one_row_a_claim(cells)
    mark_voids(cells)
    checks = other_coverages(cells, has_other_rows) + plausibility_checks(cells)
    values.check_labels(cells, labels, checks)
    coded = dict(values.decode_columns(cells, checks))
    if not cells.of.keys() >= {"claim_number", cells.dated_by}:
        return
    columns = type_cells(cells, coded, _looked_at(cells, labels, mark))
    if cells.is_ledger:
        _keep_transactions(cells, labels, columns, checks)
    else:
        _keep_reports(cells, labels, columns, checks)


def _settle_rows(cells: Cells, labels: Labels) -> Labels:
    """Whether a row is a claim or one of its lines. Returns the labels that count."""
    is_lined = has_lines(cells, labels)
    for table in cells.tables:
        places = table.matches.places
        if is_lined and "reserve_line" in places:
            table.rows = "reserve_line"
            if places.get("benefit_type") == places["reserve_line"]:
                del places["benefit_type"]
                cells.of.pop("benefit_type", None)
        for column in () if is_lined else LABEL_COLUMNS:
            places.pop(column, None)
            cells.of.pop(column, None)
    return labels if is_lined else Labels()


def _add_stated_columns(cells: Cells) -> None:
    for table in cells.tables:
        for column, text in table.matches.values.items():
            if column != "evaluation_date":
                cells.fill_table(table, column, text)
    if cells.reading.source.number_by_row:
        cells.of["claim_number"] = ["row_number"]
        cells.rows("""
            create or replace temp table cells as
            select *, (row_number() over (order by line))::varchar as row_number from cells
        """)


def _check_dated(cells: Cells) -> None:
    """Only a list of claims with no money, which a ledger may go with, can do without a date."""
    undated = [
        table
        for table in cells.tables
        if not table.dated and "evaluation_date" not in table.matches.in_doubt
    ]
    if not undated or cells.is_ledger:
        return
    name = cells.reading.name
    if len(undated) < len(cells.tables):
        name = f"{name}, {undated[0].label}"
    has_money = any(kind_of(column) == "money" and column not in _RATES for column in cells.of)
    if has_money or "evaluation_date" in cells.of or cells.reading.reader == 1:
        cells.reading.refuse(headings.no_date(name))
    else:
        cells.reading.signs.undated = headings.no_date(name)


def _check_one_row_a_claim(cells: Cells) -> None:
    """A claim's rows that differ in some date which is not read are a ledger's."""
    for header, name in (
        cells.unread_dates.items() if cells.of_kind("money") or cells.unread_money else ()
    ):
        claim = cells.joined("carrier", "claim_number", "evaluation_date", *LABEL_COLUMNS)
        for (line,) in cells.rows(f"""
            select max(line) from {SOUND} where {cells.one("claim_number")} is not null
            group by {TABLE}, {claim} having min({name}) <> max({name}) order by 1 limit 1
        """):
            cells.reading.refuse(
                f"{cells.reading.place(line)}: a claim stands again with another "
                f"{toml_string(header)}, so this may be a ledger of transactions.\nIf it is, name "
                'their date. If each row holds a claim\'s money to date, set rows = "claim".',
                f"# transaction_date = {toml_string(header)}",
                section="columns",
            )


def _looked_at(cells: Cells, labels: Labels, mark: DecimalMark) -> dict[str, str]:
    """The columns of table `typed` that serve only to check and arrange the rest."""
    more = {name: rough_number(name, mark) for name in cells.unread_money.values()}
    more |= {name: name for name in cells.coverages.values()}
    more["is_uncoded"] = f"{cells.one('benefit_type')} is not null"
    if labels.known or cells.is_ledger:
        label = f"if({labels.is_known}, lower({cells.joined(*LABEL_COLUMNS)}), null)"
        more |= {"part": labels.part, "measure": labels.measure, "label": label}
    return more


def _keep_reports(cells: Cells, labels: Labels, columns: list[str], checks: list[Check]) -> None:
    reading = cells.reading
    if labels.known:
        looked_at = [
            "impossible",
            "is_uncoded",
            *cells.unread_money.values(),
            *cells.coverages.values(),
        ]
        columns = [c for c in fold(cells, labels, [*columns, *looked_at]) if c not in looked_at]
    totals = reading.description.totals = money.work_out_totals(cells, columns)
    kept = {c: identifier(c) for c in columns if kind_of(c) != "money" or c in _RATES}
    amounts_given, of_sheets = money_by_sheet(cells, columns, totals)
    kept |= amounts_given
    if reading.reader > 1:
        checks += of_sheets
        checks += money_checks.sums(cells, columns, totals)
        amounts = {measure: _total(kept, measure) for measure in ("paid", "incurred")}
        amounts["money"] = f"coalesce(greatest({', '.join(amounts.values())}), 0)"
        period = "evaluation_date" if "evaluation_date" in columns else "null"
        money_checks.excuse_repeats(cells, columns, amounts)
        money_checks.excuse_other_periods(cells, amounts)
        money_checks.run_checks(cells, checks, amounts, period)
        warn_of_a_total_among_claims(cells, amounts, period)
        _note_age(cells)
    query = _kept(cells, kept, "reports")
    if "evaluation_date" in columns:
        reading.reports, reading.columns = query, list(kept)
    else:
        reading.ledger.append((query, list(kept)))


def _keep_transactions(
    cells: Cells, labels: Labels, columns: list[str], checks: list[Check]
) -> None:
    kept = transaction_values(cells, labels, columns)
    checks += transaction_checks(cells, kept)
    amounts = [f"abs({column})" for column in columns if column in CHANGES]
    money_checks.run_checks(
        cells, checks, {"money": f"greatest(0, {', '.join([*amounts, '0'])})"}, "null"
    )
    if "evaluation_date" in columns:
        [(stated, last)] = cells.rows(
            "select max(evaluation_date), max(transaction_date) from typed where fault is null"
        )
        # A name may give the day on which the file was sent, or the first that it covers.
        is_named = all(t.dated and "name" in t.dated.origin for t in cells.tables)
        if stated and stated >= last and not (is_named and (stated + timedelta(1)).day != 1):
            cells.reading.signs.ledger_end = stated
    if cells.reading.signs.ledger_end is None:
        for table in cells.tables:
            table.dated = None
    if not cells.reading.reports:
        cells.reading.signs.is_dated_by_name = False
    cells.reading.ledger.append((_kept(cells, kept, "transactions"), list(kept)))


def _total(kept: dict[str, str], measure: str) -> str:
    parts = [kept[column] for part in PARTS if (column := f"{part}_{measure}") in kept]
    return f"coalesce({kept.get(f'total_{measure}', 'null')}, {sum_of(parts or ['null'])})"


def _note_age(cells: Cells) -> None:
    for table in cells.tables:
        for header in table.headers("age_at_injury"):
            says_when = any(word in key(header) for word in ("inj", "loss", "acc", "doi", "dol"))
            if not says_when and "age_at_injury" not in table.matches.stated:
                cells.reading.signs.age_header = header


def _kept(cells: Cells, values: dict[str, str], name: str) -> str:
    """The query of these values. Table `typed` is renamed, to make way for the next."""
    cells.rows(f"alter table typed rename to typed_{name}; drop table cells")
    selected = ", ".join(f"{sql} as {identifier(column)}" for column, sql in values.items())
    return f"select line, {REJECT_REASON} as reject_reason, {selected} from typed_{name}"
