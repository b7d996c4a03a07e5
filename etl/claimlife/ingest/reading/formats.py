"""Choosing a reader by a file's content."""

from claimlife.ingest.reading.delimited import open_delimited
from claimlife.ingest.reading.grid import Grid, Scorer
from claimlife.ingest.reading.parquet import open_parquet
from claimlife.ingest.reading.unpack import Document
from claimlife.ingest.reading.workbook import open_workbook


def open_grid(
    document: Document, score: Scorer, *, encoding: str | None = None, sheet: str | None = None
) -> Grid:
    """The table in `document` whose header scores best."""
    if document.format == "workbook":
        return open_workbook(document, score, sheet)
    if document.format == "parquet":
        return open_parquet(document, score)
    return open_delimited(document, score, encoding)
