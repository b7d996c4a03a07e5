"""An Excel workbook in which an auditor can re-perform the estimate without claimlife."""

from pathlib import Path

import duckdb
import xlsxwriter

from claimlife.files import replacing
from claimlife.outputs.figures import MADE_UP, read_summary
from claimlife.outputs.workbook.contents import lay_out
from claimlife.outputs.workbook.styles import Styles

_OPTIONS = {"constant_memory": True, "use_zip64": True, "nan_inf_to_errors": True}


def write_workbook(connection: duckdb.DuckDBPyConnection, path: Path, name: str = "Claims") -> int:
    """Returns the number of sheets. `name` stands in for a title that the settings do not give."""
    summary = read_summary(connection, name)
    sheets = lay_out(connection, summary)
    notice = f"{MADE_UP}. " * summary.made_up
    with replacing(path) as temporary, xlsxwriter.Workbook(temporary, _OPTIONS) as workbook:
        workbook.set_properties({"comments": f"{notice}From {summary.stamp}."})
        styles = Styles(workbook, notice + summary.title)
        for sheet in sheets:
            sheet.write(styles)
        return len(workbook.worksheets())
