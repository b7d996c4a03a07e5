"""The manual's links lead somewhere, its settings are valid, and its examples run."""

import re
import shlex
import shutil
import tomllib
from importlib.util import find_spec
from pathlib import Path

import pytest
from typer.testing import CliRunner

from claimlife.cli import app
from claimlife.settings import Settings, parse_toml
from claimlife.tables.recipe import Recipe

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
TEMPLATE = ROOT / "etl/claimlife/settings/template.toml"
FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
SOURCE = '[[source]]\nname = "claims"\nfiles = "inbox/*"\n'

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page):
    return FENCE.findall(page.read_text())


def prose(page):
    return FENCE.sub("", page.read_text())


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each_page
def test_links_resolve(page):
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose(page)):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


@each_page
def test_toml_is_valid_settings_or_a_recipe(page):
    for text in (text for language, text in blocks(page) if language == "toml"):
        if "rates" in tomllib.loads(text):
            parse_toml(text, Recipe)
        elif page.name == "tutorial.md":  # its settings are added to a new project's
            parse_toml(TEMPLATE.read_text() + text, Settings)
        else:
            parse_toml(SOURCE + text if text.startswith("[source.") else text, Settings)


def test_the_template_is_valid_with_every_line_in_use():
    _, body = TEMPLATE.read_text().split("\n", 1)
    body = re.sub(r"^# ", "", body, flags=re.MULTILINE)
    # The call's layout is an alternative to the lines that describe a loss run.
    parse_toml(body.replace('layout = "ncci_call"', 'layout = "loss_run"'), Settings)


def test_every_setting_is_documented():
    manual = "\n".join(page.read_text() for page in PAGES)
    schema = Settings.model_json_schema()
    sections = [schema, *schema["$defs"].values()]
    names = {name for section in sections for name in section.get("properties", ())}
    assert {
        name for name in names if not re.search(rf"[`\[.\n ]{name}(`|]|\.| =)", manual)
    } == set()


def run(*arguments):
    result = CliRunner().invoke(app, arguments, catch_exceptions=False)
    assert result.exit_code == 0, (arguments, result.output)
    return result.output


def run_commands(text):
    """Gives what they print. Other programs install packages, or run benchmarks and tests."""
    lines = (shlex.split(line, comments=True) for line in text.splitlines())
    return "".join(run(*arguments) for program, *arguments in lines if program == "claimlife")


def test_the_example_ledger_is_read_once_it_has_the_setting_beside_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = dict(blocks(ROOT / "docs/ledgers.md"))
    Path("ledger.csv").write_text(example["csv"])
    refusal = CliRunner().invoke(app, ["inspect", "ledger.csv"])
    assert "cannot be loaded alone" in refusal.output
    Path("claimlife.toml").write_text(example["toml"])
    printed = run("inspect", "ledger.csv")
    assert "payments 1,200.00; changes in reserve 6,000.00" in printed
    assert "Warning" not in printed


@pytest.mark.slow
def test_the_tutorial_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    printed, files = "", iter(["loss run.csv", "2025.csv"])
    for language, text in blocks(ROOT / "docs/tutorial.md"):
        if language == "csv":
            Path("book/inbox", next(files)).write_text(text)
        elif language == "toml":
            settings = Path("book/claimlife.toml")
            settings.write_text(f"{settings.read_text()}\n{text}")
        elif language == "text":
            assert text in printed
        else:
            printed = run_commands(text)
    report = Path("book/report.html").read_text(encoding="utf-8")
    assert "inflation" in report
    assert "Booked at 31 Dec 2024" in report


@pytest.mark.slow
def test_examples_run_against_the_demo(demo_project, tmp_path, monkeypatch):
    shutil.copytree(demo_project.root, tmp_path / "demo")
    shutil.copytree(ROOT / "seeds/exhibits", tmp_path / "seeds/exhibits")
    monkeypatch.chdir(tmp_path)
    for page in (page for page in PAGES if page.name != "tutorial.md"):
        for language, text in blocks(page):
            if language == "sh":
                run_commands(text)
            elif language == "python":
                if "chainladder" not in text or find_spec("chainladder"):  # not a dependency
                    exec(text, {})
            elif language == "sql" and "{{" in text:
                Path("demo/models").mkdir(exist_ok=True)
                Path("demo/models/example.sql").write_text(text)  # compiled by `claimlife dbt`
            elif language == "sql":
                for query in filter(str.strip, text.split(";")):
                    run("sql", "-p", "demo", query)
