"""A program that loads a workbook under a cap on memory, and fails if it is too large.

It imports nothing of claimlife, so that it starts quickly.
"""

import contextlib
import sys
from pathlib import Path

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum


def fits(path: Path, most_cells: int, most_sparse: int, most_text: int) -> bool:
    with contextlib.suppress(ImportError, ValueError, OSError):  # Not every system has a cap.
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        cap = 2 * most_text + 16 * path.stat().st_size
        resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
    area, sheets = 0, []
    with path.open("rb") as file, CalamineWorkbook.from_filelike(file) as workbook:
        for listed in workbook.sheets_metadata:
            if listed.typ == SheetTypeEnum.WorkSheet:
                sheets.append(sheet := workbook.get_sheet_by_name(listed.name))
                area += (sheet.total_height + 1) * (sheet.total_width + 1)
    # No real workbook packs a hundred cells into a byte.
    return area <= min(most_cells, max(most_sparse, 100 * path.stat().st_size))


if __name__ == "__main__":
    with contextlib.suppress(CalamineError):  # The caller meets this too, and explains it.
        sys.exit(not fits(Path(sys.argv[1]), *map(int, sys.argv[2:])))
