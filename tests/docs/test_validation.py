"""Each row of docs/validation.md names a test, and gives only figures that are written in it."""

import ast
import re
from functools import cache
from pathlib import Path

TESTS = Path(__file__).resolve().parents[1]
NUMBER = re.compile(r"(?<![\w.])(\d+(?:,\d{3})*(?:\.\d+)?(?:e-\d+)?)(%?)")


def rows():
    """The test of each row, with the text of its Expected and Within."""
    test = None
    for line in (TESTS.parent / "docs/validation.md").read_text().splitlines():
        cells = line.strip("| ").split(" | ")
        if len(cells) == 4 and cells[3] != "Test":
            test = test if cells[3] == "The same" else cells[3].strip("`")
            yield test, " ".join(cells[1:3])


def figures(text):
    return {
        round(float(digits.replace(",", "")) / (100 if percent else 1), 12)
        for digits, percent in NUMBER.findall(text)
    }


@cache
def modules():
    return [path.read_text() for path in TESTS.rglob("test_*.py")]


def code_of(test):
    """The test with its decorators, and the module's functions that it calls. No comments."""
    found = [text for text in modules() if f"\ndef {test}(" in text]
    assert len(found) == 1, f"docs/validation.md names {test}, which is in {len(found)} modules"
    functions = {
        node.name: node for node in ast.parse(found[0]).body if isinstance(node, ast.FunctionDef)
    }
    used = {node.id for node in ast.walk(functions[test]) if isinstance(node, ast.Name)}
    return "\n".join(ast.unparse(functions[name]) for name in {test} | (used & functions.keys()))


def test_every_figure_is_written_in_the_test_beside_it():
    checked = list(rows())
    assert len(checked) > 40
    unwritten = {}
    for test, text in checked:
        written = figures(code_of(test))
        # A test may hold 1.7% as 1.7 or as 0.017.
        missing = [
            digits + percent
            for digits, percent in NUMBER.findall(text)
            if not figures(f"{digits}{percent} {digits}") & written
        ]
        if missing:
            unwritten[test, text] = missing
    assert unwritten == {}
