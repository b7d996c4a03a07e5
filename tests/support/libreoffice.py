"""Workbooks as LibreOffice calculates them from their formulas alone."""

import math
import re
import shutil
import subprocess
import zipfile
from xml.etree import ElementTree
from xml.sax.saxutils import escape

from python_calamine import CalamineWorkbook

from support.needs import missing
from support.spreadsheets import members_of, zipped


def values_of(path):
    """Each sheet's rows, as stored. A blank is an empty string, and so is an error."""
    book = CalamineWorkbook.from_path(path)
    return {
        name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        for name in book.sheet_names
    }


def formulas_of(path):
    """The text of every formula, by sheet and cell."""
    with zipfile.ZipFile(path) as packed:
        return {
            (name, cell.get("r")): cell.find("{*}f").text
            for name, member in _members(path).items()
            if b"<f>" in (sheet := packed.read(member))
            for cell in ElementTree.fromstring(sheet).iterfind(".//{*}c[{*}f]")
        }


def recalculated(path, folder, *changes):
    """The workbook's values under each of `changes`, which map a sheet and cell to what is typed.

    Every stored result is removed first, so none can be passed off as calculated.
    """
    soffice = shutil.which("soffice") or missing("LibreOffice (soffice) is not on the PATH")
    folder.mkdir(exist_ok=True)
    blank = {
        name: re.sub(rb'(?: t="\w+")?>(<f>[^<]*</f>)<v>[^<]*</v>', rb">\1", content)
        for name, content in members_of(path.read_bytes()).items()
    }
    assert not any(b"</f><v" in content for content in blank.values())
    copies = [folder / f"{number}.xlsx" for number in range(len(changes))]
    for copy, typed in zip(copies, changes, strict=True):
        members = dict(blank)
        for (sheet, cell), value in typed.items():
            members[_members(path)[sheet]] = _typed(members[_members(path)[sheet]], cell, value)
        copy.write_bytes(zipped(members))
    command = [soffice, f"-env:UserInstallation={(folder / 'profile').as_uri()}", "--headless"]
    subprocess.run(
        [*command, "--convert-to", "xlsx", "--outdir", folder / "done", *copies],
        check=True,
        capture_output=True,
        timeout=600,
    )
    return [values_of(folder / "done" / copy.name) for copy in copies]


def differences(path, calculated):
    """The formulas whose stored result is not the calculated one."""
    stored, found = values_of(path), []
    for (sheet, cell), formula in formulas_of(path).items():
        ours, theirs = (value_at(values[sheet], cell) for values in (stored, calculated))
        if isinstance(ours, str) or isinstance(theirs, str):
            is_same = ours == theirs != ""
        else:
            is_same = math.isclose(ours, theirs, rel_tol=1e-9, abs_tol=1e-5)
        if not is_same:
            found.append((sheet, cell, formula, ours, theirs))
    return found


def value_at(rows, cell):
    letters, row = re.fullmatch(r"([A-Z]+)(\d+)", cell).groups()
    column = sum(26**place * (ord(letter) - 64) for place, letter in enumerate(letters[::-1]))
    return rows[int(row) - 1][column - 1]


def _members(path):
    names = CalamineWorkbook.from_path(path).sheet_names
    return {name: f"xl/worksheets/sheet{number}.xml" for number, name in enumerate(names, 1)}


def _typed(sheet, cell, value):
    if isinstance(value, str):
        content = f' t="inlineStr"><is><t>{escape(value)}</t></is>'
    else:
        content = f"><v>{float(value)!r}</v>"
    old = rf'<c r="{cell}"(?P<style> s="\d+")?[^>]*?(?:/>|>.*?</c>)'
    sheet, count = re.subn(
        old, lambda found: f'<c r="{cell}"{found["style"] or ""}{content}</c>', sheet.decode()
    )
    assert count == 1, f"{cell} is not on the sheet"
    return sheet.encode()
