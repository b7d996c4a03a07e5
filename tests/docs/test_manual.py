"""The manual's links lead somewhere, its settings are valid, and its examples run."""

import re
import shlex
import shutil
import tomllib
from contextlib import redirect_stdout
from importlib.util import find_spec
from io import StringIO
from pathlib import Path

import pytest
from typer.testing import CliRunner

from claimlife.cli import app
from claimlife.outputs.refresh_summary import print_estimate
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


def is_shown(shown, printed):
    """Word for word, but for times and the slashes in paths. "..." stands for any lines."""

    def words(text):
        text = re.sub(r"(?m)^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d |(?<= in )\d+(?= s\.$)", "", text)
        return " ".join(text.replace("\\", "/").split())

    parts = re.split(r"(?m)^\.\.\.$", shown)
    return re.fullmatch(".*".join(re.escape(words(part)) for part in parts), words(printed))


def test_shown_output_may_leave_out_only_what_it_marks():
    printed = "2026-01-02 03:04:05 Reading\nBuilt in 12 s.\nTotal 10\nEnd\n"
    assert is_shown("Reading\nBuilt in 9 s.\n...\nEnd\n", printed)
    assert not is_shown("Reading\nBuilt in 9 s.\nEnd\n", printed)
    assert not is_shown("...\nTotal 11\n...\n", printed)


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


def test_the_tutorial_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    printed, files = None, iter(["loss run.csv", "2025.csv"])
    for language, text in blocks(ROOT / "docs/tutorial.md"):
        assert (language == "text") == (printed is not None), f"Output and commands part at {text}"
        if language == "csv":
            Path("county/inbox", next(files)).write_text(text)
        elif language == "toml":
            settings = Path("county/claimlife.toml")
            settings.write_text(f"{settings.read_text()}\n{text}")
        elif language == "text":
            assert is_shown(text, printed), printed
            printed = None
        elif language == "python":
            with redirect_stdout(StringIO()) as output:
                exec(text, {})
            printed = output.getvalue()
        else:
            printed = run_commands(text)
    assert printed is None
    report = Path("county/report.html").read_text(encoding="utf-8")
    assert "overrides for claim A-003 (15,000) are for another valuation" in report
    assert "Booked at 31 Dec 2024" in report


@pytest.mark.slow
def test_the_readme_shows_the_demos_estimate(demo_project, capsys):
    print_estimate(demo_project.project, [], studies=())
    [shown] = [text for _, text in blocks(ROOT / "README.md") if text.startswith("Component")]
    printed = capsys.readouterr().out
    assert is_shown(shown, printed), printed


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
