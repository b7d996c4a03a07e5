"""Sizes past which a file is refused, each far above real use."""

LINE_LENGTH = 1_000_000
"""Characters in a line, or in a record whose quoted cells span lines."""
COLUMN_COUNT = 2_000
UNPACKED_BYTES = 16 * 2**30
PACKING_RATIO = 500
"""Unpacked over packed size, once past `SMALL_BYTES`. Claim files reach about 30."""
SMALL_BYTES = 64 * 2**20
WORKBOOK_CELLS = 50_000_000
"""Rows times columns in one sheet, which is held in memory whole."""
WORKBOOK_BYTES = 2 * 2**30
TITLE_LINES = 100
"""Lines searched for the header."""
SAMPLE_LINES = 250
"""Lines from which a sheet's layout is worked out."""
SPARSE_CELLS = 5_000_000
"""Rows times columns in a sheet of which fewer than one cell in a hundred is filled."""
WORKBOOK_TEXT = 2**29
"""Characters in all of a workbook's cells, a shared text counting each time that it is used."""
MARKUP_BYTES = 2**28
"""The size of an HTML or XML table, which is held in memory whole."""
ZIP_MEMBERS = 1_000
