"""A search for a module's or a class's name finds one thing."""

import ast
from collections import defaultdict
from pathlib import Path

import claimlife

PACKAGE = Path(claimlife.__file__).parent
MODULES = sorted(PACKAGE.rglob("*.py"))


def repeated(pairs):
    homes = defaultdict(list)
    for name, path in pairs:
        homes[name].append(path.relative_to(PACKAGE).as_posix())
    return {name: paths for name, paths in homes.items() if len(paths) > 1}


def test_no_two_modules_share_a_name():
    # A command's module is named for the command, and often so is the work that it calls.
    own = (path for path in MODULES if path.stem != "__init__" and path.parent.name != "cli")
    assert repeated((path.stem, path) for path in own) == {}


def test_no_two_classes_share_a_name():
    classes = (
        (node.name, path)
        for path in MODULES
        for node in ast.parse(path.read_bytes()).body
        if isinstance(node, ast.ClassDef) and not node.name.startswith("_")
    )
    assert repeated(classes) == {}
