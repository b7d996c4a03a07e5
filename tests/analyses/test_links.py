"""Which books and claims the settings join, and the settings and lists that are refused."""

import pytest

from claimlife.analyses.valuation.segments import conditions_of
from claimlife.errors import ClaimlifeError
from claimlife.settings import Settings, parse_toml

RENUMBERED = 'renumbered = "numbers.csv"'


def sources(**keys):
    return "".join(
        f'[[source]]\nname = "{name}"\nfiles = "{name}/*"\n{own}\n' for name, own in keys.items()
    )


@pytest.fixture
def link(make_sandbox):
    def run(settings, *reports, numbers=""):
        """A report is "source carrier number year", and then perhaps its year of injury."""
        sandbox = make_sandbox(settings)
        (sandbox.project.root / "numbers.csv").write_text(f"old_number,new_number\n{numbers}\n")
        sandbox.execute(
            "create or replace table raw.transactions as"
            " select *, evaluation_date as transaction_date from raw.claim_reports"
        )
        ids = {}
        for report in reports:
            source, carrier, number, year, injured = [*report.split(), "2010"][:5]
            sandbox.execute(
                "insert into raw.claim_reports"
                " (claim_id, source, carrier, claim_number, evaluation_date, injury_date)"
                " values (?, ?, ?, ?, ?, ?)",
                ids.setdefault((source, carrier, number), len(ids) + 1),
                *(source, carrier, number, f"{year}-12-31", f"{injured}-05-01"),
            )
        sandbox.execute(
            "insert into raw.evaluations by name"
            " select distinct source, carrier, evaluation_date from raw.claim_reports"
        )
        return sandbox.run("book_links", "claim_links")

    return run


def claims(sandbox):
    found = sandbox.read("select alias_id, claim_id, year(replaced_date) from raw.claim_links")
    return {alias: (claim, year) for alias, claim, year in found.fillna(0).to_numpy()}


def test_a_chain_of_numbers_keeps_its_first_id(link):
    reports = ["a a 1 2020", "b b 1 2021", "b b 2 2022", "b b 3 2023"]
    sandbox = link(sources(a="", b=f'continues = "a"\n{RENUMBERED}'), *reports, numbers="2,3\n1,2")
    assert claims(sandbox) == {1: (1, 2021), 2: (1, 2022), 3: (1, 2023), 4: (1, 0)}


def test_a_list_may_swap_numbers_between_sources(link):
    reports = ["a a 1 2020", "a a 2 2020", "b b 1 2021", "b b 2 2021"]
    sandbox = link(sources(a="", b=f'continues = "a"\n{RENUMBERED}'), *reports, numbers="1,2\n2,1")
    assert claims(sandbox) == {1: (1, 2021), 4: (1, 0), 2: (2, 2021), 3: (2, 0)}


def test_a_successor_that_brings_the_past_replaces_every_earlier_source(link):
    settings = sources(a="", b='continues = "a"', c='continues = "b"')
    sandbox = link(settings, "a a 1 2018", "b b 1 2021", "c c 1 2019")
    assert claims(sandbox) == {1: (1, 2019), 2: (1, 2019), 3: (1, 0)}


def test_carriers_follow_their_names_and_one_that_was_not_taken_over_stays(link):
    settings = sources(a="", b='continues = "a"\nrenamed_carriers = { Y = "W" }')
    reports = ["a X 1 2020", "a Y 1 2020", "a Z 1 2020", "b X 1 2021", "b W 1 2021"]
    sandbox = link(settings, *reports)
    books = sandbox.read(
        "select carrier, book_source, book_carrier from raw.book_links where handovers"
    )
    assert books.to_numpy().tolist() == [["X", "b", "X"], ["Y", "b", "W"]]
    assert claims(sandbox) == {1: (1, 2021), 4: (1, 0), 2: (2, 2021), 5: (2, 0)}


@pytest.mark.parametrize(
    ("runs", "later", "named", "meant"),
    [
        (["a Y 1 2020", "b W 1 2021"], None, "y", {"y", "W"}),
        (["a Y 1 2020"], "W", "W", {"Y", "W"}),
        (["a Y 1 2020", "b W 2 2019", "b W 1 2021"], None, "Y", {"Y"}),
    ],
    ids=["renamed", "in a look back", "merged into another"],
)
def test_a_segment_follows_a_carriers_change_of_name(link, runs, later, named, meant):
    settings = sources(a="", b='continues = "a"\nrenamed_carriers = { Y = "W" }')
    settings += f'[[basis]]\n[[basis.segment]]\nwhere = {{ carrier = "{named}" }}\ninterest = 0\n'
    sandbox = link(settings, *runs)
    sandbox.execute(
        "create schema if not exists intermediate;"
        " create or replace table intermediate.int_books as from raw.evaluations;"
        " create or replace table raw.later_reports as from raw.claim_reports limit 0"
    )
    if later:
        sandbox.execute(
            "insert into raw.later_reports (source, carrier, evaluation_date)"
            " values ('b', ?, '2021-12-31')",
            later,
        )
    (where,) = conditions_of(sandbox.inputs, sandbox.settings.bases[0])
    assert set(where["carrier"]) == meant


def test_a_successor_with_no_files_yet_changes_nothing(link):
    sandbox = link(sources(a="", b=f'continues = "a"\n{RENUMBERED}'), "a a 1 2020", numbers="1,2")
    assert sandbox.read("select book_source from raw.book_links").iloc[0, 0] == "a"
    assert claims(sandbox) == {}


@pytest.mark.parametrize(
    ("numbers", "message"),
    [
        ("1,3\n1,4", "line 3: an earlier line gives this claim another new number"),
        ("1,3\n2,3", "line 3: an earlier line gives this new number to another claim"),
        ("3,1", "line 2: the new number was not first reported after the old one"),
        ("1,5", "line 2: the two were reported side by side"),
        ("1,3\n,4", "line 3: a number is blank"),
    ],
)
def test_a_list_that_would_merge_two_claims_is_refused(link, numbers, message):
    reports = ["a a 1 2020", "a a 2 2020", "a a 1 2022", "a a 3 2023", "a a 4 2023"]
    with pytest.raises(ClaimlifeError, match=f"numbers.csv, {message}"):
        link(sources(a=RENUMBERED), *reports, "a a 5 2021 2015", numbers=numbers)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ('continues = "a"', 'has several carriers and none named "a"'),
        ('renamed_carriers = { Alfa = "Beta" }', 'names "Alfa", which is not a carrier'),
        ('renamed_carriers = { Alpha = "Beta", Beta = "Alpha" }', "back to itself"),
    ],
)
def test_carriers_are_not_guessed(link, keys, message):
    with pytest.raises(ClaimlifeError, match=message):
        link(sources(a="", b=keys), "a a 1 2020", "b Alpha 1 2021", "b Beta 2 2021")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (sources(old="", new='continues = "olde"'), '"olde", which is not a source'),
        (sources(a='continues = "b"', b='continues = "a"'), "continuing itself"),
        (sources(a="", b='continues = "a"', c='continues = "a"'), 'both continue "a"'),
        ("year_end_month = 6\n[mortality]\nyear_end_month = 9", "one value at the top"),
        ('[[basis]]\nname = "a"\nbase = "b"\n[[basis]]\nname = "b"', r"no \[\[basis]] above it"),
    ],
)
def test_settings_that_contradict_themselves_are_refused(settings, message):
    with pytest.raises(ClaimlifeError, match=message):
        parse_toml(settings, Settings)
