"""Choosing a reader by a file's content."""

from claimlife.errors import ClaimlifeError
from claimlife.ingest.reading.delimited import open_delimited
from claimlife.ingest.reading.grid import Grid, Score
from claimlife.ingest.reading.unpack import Document


def open_grid(
    document: Document, score: Score, *, encoding: str | None = None, sheet: str | None = None
) -> Grid:
    """The table in `document` whose header scores best."""
    if document.format != "text":
        raise ClaimlifeError(f"{document.name} is not delimited text. Save it as CSV.")
    return open_delimited(document, score, encoding)
