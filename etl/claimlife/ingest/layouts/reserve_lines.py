"""Rows whose label says what their money is: a claim's reserve lines, or a ledger's entries."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from claimlife.duck import identifier
from claimlife.ingest.codes import EVERYTHING_ELSE, Label, labels_of, standard_label, stated_meaning
from claimlife.ingest.layouts.column_alignment import SOUND, TABLE, Cells, meaning
from claimlife.settings.claim_columns import BALANCES, PARTS

LABEL_COLUMNS = ("reserve_line", "transaction_type")

_MANY_CLAIMS = 3
_ONE_FOR_A_CLAIM = ("injury_date", "birth_date", "sex")


@dataclass
class Labels:
    """What each text in the columns of labels means, as SQL on table `cells`."""

    known: dict[str, dict[str, Label]] = field(default_factory=dict)
    """By the name in SQL of the column, and then by text."""

    @classmethod
    def of(cls, cells: Cells) -> "Labels":
        known: dict[str, dict[str, Label]] = {}
        for column in LABEL_COLUMNS:
            stated = stated_meaning(cells.reading.source, column)
            texts = cells.texts(column) if column in cells.of else {}
            common = labels_of(texts)
            for text in texts:
                value, otherwise = stated(text), stated(EVERYTHING_ELSE)
                label = standard_label(value) if value else common.get(text)
                if label := label or (standard_label(otherwise) if otherwise else None):
                    known.setdefault(cells.one(column), {})[text] = label
        return cls(known)

    def _sql(self, attribute: str) -> str:
        each = [
            meaning(name, {t: v for t, label in texts.items() if (v := getattr(label, attribute))})
            for name, texts in self.known.items()
        ]
        return f"coalesce({', '.join([*reversed(each), 'null::varchar'])})"

    @property
    def part(self) -> str:
        return self._sql("part")

    @property
    def measure(self) -> str:
        return self._sql("measure")

    @property
    def is_known(self) -> str:
        return f"(coalesce({self.part}, {self.measure}) is not null)" if self.known else "false"

    @property
    def said(self) -> set[str]:
        """Every part and measure that some row has."""
        return {
            word
            for texts in self.known.values()
            for label in texts.values()
            for word in label
            if word
        }


def has_lines(cells: Cells, labels: Labels) -> bool:
    """Whether labels divide a claim's money. Beside one row a claim, they are types of claim."""
    if "reserve_line" not in cells.of or "claim_number" not in cells.of:
        return False
    is_named = any(
        "reserve_line" in t.matches.places.keys() - t.matches.on_trial for t in cells.tables
    )
    if is_named or cells.reading.source.rows == "reserve_line":
        return True
    return bool(
        cells.rows(f"""
            select 1 from {SOUND} where {labels.is_known}
            group by {TABLE}, {cells.joined("claim_number", "carrier", "evaluation_date")}
            having count(distinct {cells.one("reserve_line")}) > 1
            limit 1
        """)
    )


def fold(cells: Cells, labels: Labels, columns: Collection[str]) -> list[str]:
    """Make each claim's lines in table `typed` one row, and return its columns."""
    money = _folded_money(cells, labels, columns)
    lined = {f"{p}_{m}" for p in (*PARTS, "total") for m in (*BALANCES, "amount")} | {"amount"}
    identity = [c for c in ("carrier", "evaluation_date") if c in columns]
    values = {}
    for column in columns:
        name = identifier(column)
        if column in cells.unread_money.values():
            values[column] = f"sum({name}) filter (part is distinct from 'total')"
        elif column not in {*lined, *money, *identity}:
            values[column] = f"arg_min({name}, line)"
    if "status" in values:
        # A claim is open while any of its lines is.
        values["status"] = "max(status)"
        for column in values.keys() & {"close_date", "close_reason"}:
            values[column] = f"if(min(status) <> max(status), null, max({column}))"
    for column in values.keys() & {
        "annual_benefit",
        "weekly_benefit",
        "weekly_wage",
        "pd_incurred",
    }:
        values[column] = f"max({column})"
    values |= money
    amounts = ", ".join(identifier(column) for column in columns if column in lined)
    differs = [f"count(distinct {column}) > 1" for column in _ONE_FOR_A_CLAIM if column in columns]
    claim = ", ".join(
        [TABLE, "upper(claim_number)", *identity, "if(claim_number is null, line, 0)"]
    )
    is_first = f"line = min(line) over (partition by {claim}, label, {amounts or '1'})"
    if amounts:
        _warn_of_copies(cells, is_first, amounts)
    cells.rows(f"""
        create or replace temp table typed as
        with once as (select * from typed qualify {is_first})

        select
            coalesce(min(line) filter (fault is not null), min(line)) as line,
            coalesce(arg_min(fault, line), case
                when count(*) > count(distinct coalesce(label, '')) or {" or ".join(differs)}
                then 'the claim has one reserve line twice with different values, or lines that '
                    || 'disagree on who was injured and when'
            end) as fault,
            {"".join(f"{column}, " for column in identity)}
            {", ".join(f"{sql} as {identifier(column)}" for column, sql in values.items())}
        from once
        group by {claim}
    """)
    return [*identity, *values]


def _warn_of_copies(cells: Cells, is_first: str, amounts: str) -> None:
    [(line, amount)] = cells.rows(f"""
        select min(line), sum(greatest({amounts}))
        from (from typed where fault is null qualify not {is_first})
        where greatest({amounts}) <> 0 and coalesce(part, '') not in ('total', 'skip')
    """)
    if amount:
        cells.reading.warn(
            "repeats",
            f"a claim has one line of its money twice (from {cells.reading.place.within(line)}), "
            f"and it counts once, which leaves out {amount:,.2f}. If both count, ask the sender "
            "for their sum",
            amount,
        )


def row_amount(
    given: Collection[str], part: str, measure: str, names: Mapping[str, str]
) -> str | None:
    """SQL for a row's money of one part and measure, by its header or else by its label.

    `names` has the name of each part's column of that measure.
    """
    is_part, is_measure = f"part = '{part}'", f"measure = '{measure}'"
    ways = {names[part]: "true", f"{part}_amount": is_measure}
    if part == "total":
        ways = {names[part]: "true", "amount": is_measure}
    else:
        ways |= {names["total"]: is_part, "amount": f"{is_part} and {is_measure}"}
    found = [f"if({test}, {column}, null)" for column, test in ways.items() if column in given]
    return f"coalesce({', '.join(found)})" if found else None


def _folded_money(cells: Cells, labels: Labels, columns: Collection[str]) -> dict[str, str]:
    repeated = _repeated(cells, columns)
    given, said, money = set(columns) - repeated, labels.said, {}
    is_part = f"part in {PARTS}"
    for measure in BALANCES:
        names = {part: f"{part}_{measure}" for part in (*PARTS, "total")}
        amounts = {part: row_amount(given, part, measure, names) for part in names}
        if measure not in said and not given & set(names.values()):
            amounts = dict.fromkeys(amounts)
        for part in PARTS:
            if amounts[part] and (part in said or given & {names[part], f"{part}_amount"}):
                counted = f"sum({amounts[part]}) filter (part is null or {is_part})"
                money[names[part]] = f"coalesce({counted}, 0)" if part in said else counted
        if total := amounts["total"]:
            stated = f"max({total}) filter (coalesce(part, 'total') = 'total')"
            money[names["total"]] = f"coalesce({stated}, sum({total}) filter ({is_part}))"
    money |= {column: f"max({column})" for column in repeated}
    if "recoveries" in said:
        ways = [c for c in ("total_paid", "total_incurred", "amount") if c in given]
        ways = ways or [
            " + ".join(f"coalesce({p}_amount, 0)" for p in PARTS if f"{p}_amount" in given) or "0"
        ]
        recovered = f"coalesce({', '.join(f'nullif({way}, 0)' for way in ways)}, 0)"
        money["recoveries"] = f"coalesce(sum(abs({recovered})) filter (part = 'recoveries'), 0)"
    elif "recoveries" in given:
        money["recoveries"] = "coalesce(max(recoveries) filter (part = 'total'), sum(recoveries))"
    return money


def _repeated(cells: Cells, columns: Collection[str]) -> set[str]:
    """The columns that give a claim's whole amount again on each of its lines."""
    names = [f"{p}_{m}" for p in (*PARTS, "total") for m in BALANCES] + ["recoveries"]
    found = [column for column in names if column in columns]
    if not found:
        return set()
    # Two lines of one claim may be equal by chance.
    fewest = {c: 1 if "total" in cells.header(c).lower() else _MANY_CLAIMS for c in found}
    alike = ", ".join(
        f"if(max({c}) <> 0, min({c}) = max({c}) and count({c}) > 1, null) as {c}" for c in found
    )
    [votes] = cells.rows(f"""
        select {", ".join(f"bool_and({c}) and count({c}) >= {fewest[c]}" for c in found)} from (
            select {alike} from typed where part in {PARTS}
            group by {TABLE}, claim_number,
                {"evaluation_date" if "evaluation_date" in columns else "part is null"}
            having count(distinct label) > 1
        )
    """)
    repeated = {column for column, vote in zip(found, votes, strict=True) if vote}
    if repeated:
        headers = " and ".join(map(cells.header, sorted(repeated)))
        cells.reading.warn(
            "repeated_money",
            f"{headers} is the same on every line of each claim, so it is taken as the claim's "
            "whole amount and counted once. Check the totals with `claimlife inspect`",
            max(cells.rows(f"select {', '.join(f'sum({c})' for c in repeated)} from typed")[0]),
        )
    return repeated
