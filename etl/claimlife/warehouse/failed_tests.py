"""Traces a failed data test back to a claim, a file and a line."""

from collections.abc import Callable
from typing import Any

from claimlife.progress import log

Rows = Callable[[str], list[dict[str, Any]]]

_LATEST_REPORT = """
    select reports.claim_number, files.file, reports.line
    from intermediate.int_reports as reports
    inner join raw.files as files on reports.file_id = files.file_id
    where reports.claim_id = {claim_id}
    order by reports.evaluation_date desc limit 1
"""
MOST_VALUES = 4


def first_failure(rows: Rows, query: str) -> str:
    """Words on one of the rows that `query` finds, to follow "failed on 3 rows"."""
    try:
        [row] = rows(f"select * from (\n{query}\n) as failures limit 1")
        # dbt's own tests of a column call it by these names.
        claim_id = next(
            (row.pop(name) for name in ("claim_id", "unique_field", "from_field") if name in row),
            None,
        )
        reports = (
            rows(_LATEST_REPORT.format(claim_id=claim_id)) if isinstance(claim_id, int) else []
        )
    except Exception as error:  # The failed test is the news, whatever either engine raises here.
        log.debug("The failing rows could not be read: %s", error)
        return ""
    values = [f"{name} = {value}" for name, value in row.items() if value is not None]
    if reports:
        report = reports[0]
        claim = f'claim "{report["claim_number"]}" ({report["file"]}, line {report["line"]})'
        return ", ".join([f", such as {claim}", *values[:MOST_VALUES]])
    values = values or ([] if claim_id is None else [str(claim_id)])
    return f", such as {', '.join(values[:MOST_VALUES])}" if values else ""
