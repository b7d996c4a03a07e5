"""How cells look, and how sheets print."""

from typing import Any

_NAVY = "#1F3864"
_LOOKS: dict[str, dict[str, Any]] = {
    "text": {"num_format": "@"},
    "general": {},
    "whole": {"num_format": "#,##0;-#,##0;0", "align": "right"},
    "cents": {"num_format": "#,##0.00", "align": "right"},
    "factor": {"num_format": "0.0000", "align": "right"},
    "fine": {"num_format": "0.000000", "align": "right"},
    "rate": {"num_format": "0.00%", "align": "right"},
    "year": {"num_format": "0"},
    "date": {"num_format": "yyyy-mm-dd"},
    "time": {"num_format": "yyyy-mm-dd hh:mm"},
    "title": {"bold": True, "font_size": 15, "font_color": _NAVY},
    "heading": {"bold": True, "font_size": 12, "font_color": _NAVY},
    "note": {"font_color": "#595959"},
    "alert": {"bold": True, "font_color": "#C00000"},
    "header": {"bold": True, "bottom": 1, "bg_color": "#DDEBF7", "text_wrap": True},
    "total": {"bold": True, "top": 1},
    "bold": {"bold": True},
    "given": {"font_color": "#0033CC"},
    "input": {"bg_color": "#FFF8D6", "font_color": "#0033CC", "border": 1, "border_color": "white"},
    "link": {"font_color": "#0033CC", "underline": 1},
    "wrap": {"text_wrap": True, "valign": "top"},
    "indent": {"indent": 1},
    "centre": {"align": "center"},
    "left": {"align": "left"},
    "right": {"align": "right"},
}
NUMBERS = frozenset({"whole", "cents", "factor", "fine", "rate"})
PASSED = {"font_color": "#006100", "bg_color": "#E2F0D9"}
FAILED = {"font_color": "#9C0006", "bg_color": "#FFC7CE"}


class Styles:
    """A style is some names of looks, such as "whole total". A later one overrides."""

    def __init__(self, workbook: Any, header: str) -> None:
        self.workbook, self._header = workbook, "".join(filter(str.isprintable, header))
        self._made: dict[str, Any] = {}

    def __getitem__(self, style: str) -> Any:
        if style not in self._made:
            looks = {key: value for name in style.split() for key, value in _LOOKS[name].items()}
            self._made[style] = self.workbook.add_format(looks)
        return self._made[style]

    def add_sheet(self, name: str, *, pages_wide: int = 1, is_landscape: bool = True) -> Any:
        sheet = self.workbook.add_worksheet(name)
        if is_landscape:
            sheet.set_landscape()
        sheet.fit_to_pages(pages_wide, 0)
        sheet.set_margins(left=0.5, right=0.5)
        # In a header, an ampersand starts a command.
        sheet.set_header(f"&L{self._header[:110].replace('&', '&&')}&R&A")
        sheet.set_footer("&CPage &P of &N")
        return sheet


def write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    """Never `write`, which would make a formula or a link of some text."""
    # XlsxWriter takes text between these two tags for its own rich-text markup.
    is_markup = text.startswith("<r>") and text.endswith("</r>")
    sheet.write_string(row, column, text + " " * is_markup, style)
