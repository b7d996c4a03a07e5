"""What an installation needs is declared, and the Python that it cannot use is refused."""

import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

from claimlife.cli import guards
from support.command import refusal

CHECKOUT = Path(__file__).parents[1]
PROJECT = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]


def normal(requirement):
    return re.sub(r"[-_.]+", "-", re.match(r"[\w.-]+", requirement)[0]).lower()


def imported():
    for path in (CHECKOUT / "etl").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                yield node.module.partition(".")[0]


def test_every_imported_library_is_declared():
    extras = [each for extra in PROJECT["optional-dependencies"].values() for each in extra]
    declared = {normal(each) for each in (*PROJECT["dependencies"], *extras)}
    installed = packages_distributions()
    libraries = set(imported()) - sys.stdlib_module_names - {"claimlife"}
    assert {"duckdb", "yaml"} <= libraries
    undeclared = {
        name for name in libraries if not declared & set(map(normal, installed.get(name, [name])))
    }
    assert undeclared == set()


def test_a_python_that_dbt_cannot_use_is_refused_at_install_and_at_the_start(tmp_path, monkeypatch):
    assert PROJECT["requires-python"].endswith("<{}.{}".format(*guards.UNSUPPORTED_PYTHON))
    monkeypatch.setattr(guards, "UNSUPPORTED_PYTHON", sys.version_info[:2])
    assert "uv tool install --python 3.13" in refusal(tmp_path, "demo")
    assert not list(tmp_path.iterdir())
