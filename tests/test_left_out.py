"""A run says what it left out, and tests of the public data skip only where there is none."""

import pytest

from support import public_data

TESTS = """
import pytest

def test_reads(shared_data): pass
def test_reads_the_calls(call_files): pass
def test_lacks_a_program(shared_data): pytest.skip("no oracle")
@pytest.mark.slow
def test_takes_long(): pass
"""
PLUGINS = ("support.left_out", "support.public_data")


@pytest.fixture
def run_with(pytester, monkeypatch):
    def run(files):
        for name in files:
            (public_data.FOLDER / name).parent.mkdir(parents=True, exist_ok=True)
            (public_data.FOLDER / name).touch()
        return pytester.runpytest_inprocess(*(f"-p{name}" for name in PLUGINS), "-m", "not slow")

    monkeypatch.setattr(public_data, "FOLDER", pytester.path / "data")
    monkeypatch.setenv("CI", "true")
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    pytester.makeini("[pytest]\nmarkers =\n slow")
    pytester.makepyfile(TESTS)
    return run


def test_without_the_data_a_run_passes_even_in_ci_and_says_why(run_with):
    result = run_with([])
    result.assert_outcomes(skipped=3)
    result.stdout.fnmatch_lines(["2 skipped: *docs/public_data.md*", "1 slow, *make test SLOW=1*"])


def test_with_only_the_published_data_the_calls_tests_alone_may_skip(run_with):
    result = run_with(public_data.FILES)
    result.assert_outcomes(passed=1, skipped=1, failed=1)
    result.stdout.fnmatch_lines(["1 skipped: *not published"])


def test_with_the_data_no_test_of_it_may_skip(run_with):
    result = run_with([*public_data.FILES, *public_data.CALL_FILES])
    result.assert_outcomes(passed=2, failed=1)
    result.stdout.fnmatch_lines(["*may not skip*no oracle*"])


@pytest.mark.parametrize(
    ("lacking", "errors"), [("lossrx/2015-08-31.csv.gz", 2), ("ncci_call/call_1984.dat", 1)]
)
def test_an_incomplete_folder_fails_and_names_the_file(run_with, lacking, errors):
    result = run_with({*public_data.FILES, *public_data.CALL_FILES} - {lacking})
    assert result.parseoutcomes()["errors"] == errors
    result.stdout.fnmatch_lines([f"*lacks {lacking}.*"])
