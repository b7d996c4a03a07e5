"""From users' files to the archive, and from the archive to the raw schema.

`reading/` turns any saved file into rows of text, `layouts/` turns those into claim reports,
`cache` keeps the reports as Parquet, `precedence` says which are in force, and `raw` loads them.
"""

from claimlife.ingest.intake import Intake, take_in
from claimlife.ingest.raw import load_raw
from claimlife.ingest.side_table import read_table
from claimlife.ingest.withdrawal import withdraw

__all__ = ["Intake", "load_raw", "read_table", "take_in", "withdraw"]
