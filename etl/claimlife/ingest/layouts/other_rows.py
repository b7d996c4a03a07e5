"""Telling a table's claims from its totals, headings, footers and remarks.

A row with a claim number and a date is a claim. Of the rest, one that may be a damaged claim
stays, to be rejected, and one with money is checked as a total. So no money is dropped unseen.
"""

import re

from claimlife.duck import literal
from claimlife.ingest.codes import common_codes
from claimlife.ingest.headers import kind_of, vocabulary
from claimlife.ingest.layouts.column_alignment import TABLE, WORDS_OF_REPORTS, Cells
from claimlife.ingest.layouts.description import MOST_LINES
from claimlife.ingest.layouts.reserve_lines import Labels
from claimlife.ingest.reading.cells import FILLER, IS_REMARK, MARKS, SAYS_TOTAL
from claimlife.ingest.reading.dates import DATE_CELL
from claimlife.ingest.reading.grid import key
from claimlife.ingest.reading.numbers import NUMBER_CELL

_TOTAL = r"(?i)(^|[^a-z])((sub|grand)[- ]?)?(totals?|summe|gesamt|sum|trailer|trl|count)([^a-z]|$)"
_STATISTIC = r"(?i)(^|[^a-z])(average|avg|mean|median|maximum|minimum|page \d+)([^a-z]|$)"
_WHOLE_DATE = (
    rf'(^|[{MARKS}])[" ]*(\d{{1,4}}[-/.]\w{{1,3}}[-/.]\d{{2,4}}|\d{{8}})[" ]*([{MARKS}]|$)'
)
_YEARS = r"([A-Z]Y ?)?(19|20)\d\d( ?[-/] ?(19|20)?\d\d)?"


def set_aside(cells: Cells, labels: Labels) -> bool:
    """Move the rows that are no claims to table `other_rows`, if there are any.

    Each has a `role`: "total", "remark", or "doubtful" for a total that is a claim unless it adds
    up. A line beneath a claim stays, and takes on that claim's cells.
    """
    if cells.reading.reader == 1:
        return _as_first_read(cells)
    if skip := cells.reading.source.skip:
        _mark_stated(cells, skip)
    if not cells.rows("select 1 from cells where text is not null limit 1"):
        return False
    cells.rows(f"create or replace temp table roles as {_roles(cells, labels)}")
    _attach_lines(cells, labels)
    cells.rows("""
        create or replace temp table other_rows as
        select cells.*, role, says_total from cells inner join roles using (line)
        where role in ('total', 'doubtful', 'remark');

        delete from cells where line in (select line from other_rows)
    """)
    _refuse_other_headers(cells)
    return True


def describe_other_rows(cells: Cells) -> None:
    [(lines, count)] = cells.rows(f"select min(line, {MOST_LINES}), count(*) from other_rows")
    if count:
        cells.reading.description.rows_left_out.append((count, cells.lines(lines, count)))
    remarks = "select distinct text from other_rows where text ilike '%net of%' limit 100"
    cells.net_remarks += [text for (text,) in cells.rows(remarks)]


def _mark_stated(cells: Cells, skip: tuple[str, ...]) -> None:
    """Give a text to each row whose claim number begins as `skip` says, so that it is judged."""
    claim = cells.one("claim_number")
    cells.rows(f"update cells set text = {claim} where text is null and {_begins(claim, skip)}")


def _begins(text: str, words: tuple[str, ...]) -> str:
    bare = f"lower(regexp_replace({text}, '^{FILLER}*', ''))"
    return (
        f"({' or '.join(f'starts_with({bare}, {literal(w.lower())})' for w in words) or 'false'})"
    )


def _shape(text: str) -> str:
    return rf"regexp_replace(regexp_replace({text}, '\d+', '9', 'g'), '[a-zA-Z]', 'A', 'g')"


def _roles(cells: Cells, labels: Labels) -> str:
    claim, status = cells.one("claim_number"), cells.one("status")
    known = "".join(f", {literal(code)}" for code in common_codes("status", "status"))
    has_money = " or ".join(
        f"regexp_matches({name}, '{NUMBER_CELL}') or starts_with({name}, '#')"
        for name in [*cells.of_kind("money"), *cells.unread_money.values()]
    )
    is_numbered = "true" if "claim_number" not in cells.of else f"{claim} is not null"
    skip, is_by_row = cells.reading.source.skip, "claim_number" not in cells.of
    return rf"""
        with sure as (select * from cells where text is null),

        signs as (
            select
                line, fault, is_continued, text,
                {is_numbered} as is_numbered,
                {_begins("text", skip)} or {_begins(f"coalesce({claim}, '')", skip)} as is_skipped,
                coalesce(regexp_matches({cells.one(cells.dated_by)}, '{DATE_CELL}'), false)
                    as is_dated,
                regexp_matches({cells.joined("evaluation_date", cells.dated_by)}, '\d')
                    as has_digits,
                coalesce({has_money or "false"}, false) as has_money,
                coalesce(
                    {status} in (select {status} from sure where {status} is not null)
                    or regexp_replace(lower({status}), '\W', '', 'g') in (''{known}),
                    false
                ) and regexp_matches({status}, '\w') as has_status,
                coalesce(regexp_matches({claim}, {literal(WORDS_OF_REPORTS)}), false) as is_worded,
                coalesce(
                    {_shape(claim)} in (select {_shape(claim)} from sure where {claim} is not null)
                    or regexp_full_match({claim}, '[A-Z]+ [\d-]+')
                    or (not exists (from sure) and regexp_full_match({claim}, '\S*\d\S*')),
                    false
                ) and not is_worded as is_shaped,
                regexp_matches(text, '{_TOTAL}') as says_total,
                {labels.is_known} as is_labelled,
                {cells.one("reserve_line")} is not null as has_label,
                len(list_filter(regexp_split_to_array(text, '[{MARKS}]'), lambda cell: cell <> ''))
                    as filled
            from cells
            where text is not null
        )

        select line, says_total, is_shaped, case
            when is_skipped then 'remark'
            when fault is not null then case
                when regexp_matches(text, '{_WHOLE_DATE}') and filled > 3 and not is_worded
                    then 'claim'
                when is_shaped and filled > 1 then 'claim'
                when says_total then 'total'
                when has_money and not regexp_matches(text, '{_STATISTIC}') then 'claim'
                else 'remark'
            end
            when is_continued and not {cells.is_ledger} then case
                when is_labelled and has_money then 'line' when has_money then 'claim' else 'remark'
            end
            -- A claimant's name and some date may stand beneath the claim's number and its own.
            when is_dated and not (has_status or has_money or is_shaped or {is_by_row})
                and exists (from sure) then 'remark'
            when is_dated and (has_status or not (is_worded or (says_total and not is_numbered)))
                then if(is_numbered or has_status or has_money, if(
                    is_labelled and not is_numbered, 'line', 'claim'), 'remark')
            when is_labelled and has_money and not {cells.is_ledger} then 'line'
            -- A label that is not known is asked about.
            when has_label and has_money and not (says_total or is_numbered or {cells.is_ledger})
                then 'line'
            when has_status and is_numbered and not is_worded and (is_shaped or not says_total)
                then 'claim'
            when is_shaped and not has_money then if(
                filled = 1 and regexp_full_match(text, '{FILLER}*{_YEARS}{FILLER}*'),
                'remark', if(says_total and not has_digits, 'total', 'claim'))
            when is_shaped then case
                when has_digits then 'claim' when says_total then 'total' else 'doubtful' end
            when regexp_matches(text, '{_STATISTIC}') and not says_total then 'remark'
            when has_money or (says_total and regexp_matches(text, '\d') and is_worded) then 'total'
            else 'remark'
        end as role
        from signs
    """


def _attach_lines(cells: Cells, labels: Labels) -> None:
    """Give each labelled line the cells of the claim above it. Beneath a total, it is one too."""
    if not cells.rows("select 1 from roles where role = 'line' limit 1"):
        return
    claim = cells.one("claim_number")
    label = f"coalesce({cells.one('reserve_line')}, '')"
    own = {*cells.of.get("reserve_line", ()), *cells.of.get("transaction_type", ())}
    own |= {
        n for c in cells.of if kind_of(c) == "money" and "_benefit" not in c for n in cells.of[c]
    }
    names = [n for names in cells.of.values() for n in names if n not in own]
    names += [*cells.filters.values(), *cells.coverages.values(), *cells.unread_dates.values()]
    cells.rows(f"""
        create or replace temp table owners as
        with placed as (
            select
                line,
                coalesce(role, 'claim') as role,
                {labels.part} as part,
                {claim} as claim,
                is_shaped,
                -- "Grand Total" beside the first of some lines starts a block of their own.
                role = 'line' and not is_continued and coalesce(part, '') <> 'total' and (
                    regexp_matches(replace(text, {label}, ''), '{_TOTAL}')
                    or (not is_shaped and regexp_full_match({claim}, '{_YEARS}'))
                ) as opens_total,
                last(if(role is null or role <> 'line' or opens_total, line, null) ignore nulls)
                    over (order by line) as owner
            from cells left join roles using (line)
            where role is distinct from 'remark'
        )

        select
            lines.line,
            lines.owner,
            lines.part,
            owners.role = 'claim' as is_of_claim,
            lines.claim <> owners.claim and lines.is_shaped as is_stray,
            row_number() over (partition by lines.owner, lines.part order by lines.line) as nth
        from placed as lines left join placed as owners on lines.owner = owners.line
        where lines.role = 'line';

        -- Lines that follow the last claim alone sum up them all.
        update owners set is_of_claim = false
        where (select count(distinct owner) from owners where is_of_claim) = 1
            and owner = (
                select max(line)
                from cells left join roles using (line) where coalesce(role, 'claim') = 'claim'
                having count(*) > 1 and count(*) = count(distinct {claim})
            );

        -- A total line is its claim's own only where most claims have one.
        update owners set is_of_claim = false
        where part = 'total' and (nth > 1 or 2 * (
            select count(distinct owner) from owners where part = 'total' and is_of_claim
        ) <= (select count(distinct owner) from owners where is_of_claim));

        update roles set role = if(is_stray and not says_total, 'claim', 'total') from owners
        where roles.line = owners.line and (is_stray or is_of_claim is not true);

        update cells set {", ".join(f"{name} = above.{name}" for name in names)}
        from (
            select owners.line as beneath, cells.*
            from owners inner join cells on owners.owner = cells.line
            where is_of_claim and is_stray is not true
        ) as above
        where cells.line = above.beneath
    """)


def _refuse_other_headers(cells: Cells) -> None:
    """The rows beneath a header in another order would be read into the wrong columns."""
    reading = cells.reading
    words = vocabulary(reading.source, reading.reader)
    found = cells.rows(rf"""
        select min(line), text from other_rows
        where not regexp_matches(text, '\d\d') and len(regexp_split_to_array(text, '[{MARKS}]')) > 2
        group by text, {TABLE}
        order by 1
        limit 1000
    """)
    printed = {
        tuple(filter(None, map(key, row))) for t in cells.tables for row in t.grid.header.printed
    }
    for line, text in found:
        row = re.split(f"[{MARKS}]", text)
        is_header = (
            words.score(row).required > 1 and tuple(filter(None, map(key, row))) not in printed
        )
        if is_header and cells.rows(f"from cells where line > {line} limit 1"):
            reading.refuse(
                f"{reading.place(line)}: a second table starts here, with other headers.\n"
                "Put each table on a sheet of its own, or in a file of its own."
            )
            return


def _as_first_read(cells: Cells) -> bool:
    """The rule of the first reader, by which only a row with no status is other than a claim."""
    money = [column for column in cells.of if kind_of(column) == "money"]
    described = [c for c in cells.of if c not in (*money, "evaluation_date", "carrier")]
    claim, status = cells.joined("claim_number"), cells.joined("status")
    cells.rows(rf"""
        delete from cells
        where case
            when fault is not null then {IS_REMARK} or {SAYS_TOTAL}
            when {IS_REMARK} then not regexp_full_match({claim}, '[A-Z]+ [\d-]+')
            when {status} <> '' and {status} not ilike '%total%' then false
            when {cells.joined("claim_number", "status", "injury_date")} ilike '%total%' then true
            when {SAYS_TOTAL} then {claim} = ''
                or not regexp_matches({cells.joined("evaluation_date", "injury_date")}, '\d')
            else {cells.joined(*described)} = '' and {cells.joined(*money)} <> ''
        end
    """)
    return False
