"""What analyses declare is all that they can reach, and all that a change is judged by."""

from dataclasses import fields
from datetime import date
from typing import get_args

import numpy as np
import pandas as pd
import pytest
from pydantic import BaseModel

from claimlife.analyses import plan
from claimlife.analyses.analysis import Analysis, DatedPart, Part
from claimlife.analyses.packing import pack, unpack
from claimlife.analyses.results import Keep, Note, Query, Rows
from claimlife.errors import NotEstimable, Undeclared
from claimlife.files import write_record
from claimlife.pipeline.stage_digests import BuildInputs
from claimlife.pipeline.variables import MODEL_SETTINGS
from claimlife.project import Project
from claimlife.settings import Settings, parse_toml
from claimlife.warehouse.catalog import declared_tables
from claimlife.warehouse.connection import writing
from support.sandbox import Sandbox
from support.tables import library

NO_FIGURES = {"title", "currency", "made_up", "publish", "resources"}
"""They bear on how a refresh runs, or on what heads an output."""
CURVE = pd.DataFrame({"study": ["reopening"], "estimate": 1.0})


def every_setting():
    for name, field in Settings.model_fields.items():
        kinds = (field.annotation, *get_args(field.annotation))
        section = next((k for k in kinds if isinstance(k, type) and issubclass(k, BaseModel)), None)
        yield from (f"{name}.{key}" for key in section.model_fields) if section else [name]


def test_every_setting_is_accounted_for():
    # One that takes every setting would hide any that the others have passed over.
    particular = [each for each in plan.ANALYSES if not set(each.settings) >= NO_FIGURES]
    declared = {*MODEL_SETTINGS, *(name for each in particular for name in each.settings)}
    declared = {name.replace(".0", "").replace(".*", "") for name in declared}
    settings = set(every_setting())
    unused = {name for name in settings if {name, name.split(".")[0]}.isdisjoint(declared)}
    assert {name.split(".")[0] for name in unused} <= NO_FIGURES, unused
    assert declared <= settings | set(Settings.model_fields)


def test_every_result_has_one_giver_which_comes_before_its_readers():
    given = [each for analysis in plan.ANALYSES for each in analysis.gives]
    assert len(given) == len(set(given))
    assert {each.table for each in given if not isinstance(each, str)}.isdisjoint(given)
    tables = {name for analysis in plan.ANALYSES for name in analysis.tables}
    declared = {table.full_name for table in declared_tables() if table.schema == "results"}
    assert declared - tables == {"results.notes"}
    names = [analysis.name for analysis in plan.ANALYSES]
    assert len(names) == len(set(names))
    for place, analysis in enumerate(plan.ANALYSES):
        assert set(analysis.after) <= set(names[:place]), analysis.name
        earlier = {name for each in plan.ANALYSES[:place] for name in each.tables}
        assert set(analysis.reads) <= earlier, analysis.name


@pytest.mark.parametrize(
    "reach",
    [
        lambda inputs: inputs.settings.overrides,
        lambda inputs: inputs.settings.valuation.trials,
        lambda inputs: inputs.settings.bases[0].table,
        lambda inputs: inputs.read("from results.unpaid_by_year"),
        lambda inputs: inputs.read('from "Results"."curve_parameters"'),
        lambda inputs: inputs.table("fitted"),
        lambda inputs: inputs.file("adjustments.csv"),
        lambda inputs: inputs.history("valuations"),
        lambda inputs: inputs.fits_in_use,
        lambda _: Rows("results.unpaid_range", CURVE),
        lambda _: Rows("results.curve_parameters", CURVE.assign(study="mortality")),
        lambda _: Query("results.backtest", "from results.roll_forward"),
        lambda inputs: Keep(inputs.library.folder / "history/valuations/a.parquet", b""),
    ],
)
def test_what_is_not_declared_fails_at_once(shared_sandbox, reach):
    def run(inputs):
        assert (inputs.settings.valuation.seed, inputs.settings.bases[0].interest) == (1, 0.035)
        yield reach(inputs)

    gives = ("results.backtest", Part("results.curve_parameters", "study", "reopening"))
    with pytest.raises(Undeclared):
        shared_sandbox.runner.run(
            Analysis("trial", run, gives, ("valuation.seed", "bases.0.interest"))
        )
    shared_sandbox.execute("rollback")


@pytest.fixture(scope="module")
def shared_sandbox(tmp_path_factory):
    settings = Settings.model_validate({})
    with writing(":memory:", settings.resources) as connection:
        yield Sandbox(Project(tmp_path_factory.mktemp("plan")), settings, connection)


@pytest.mark.parametrize("rows", [1, 130_000], ids=["few_rows", "rows_already_committed"])
def test_an_analysis_that_is_not_estimable_leaves_only_its_warnings_and_its_reason(sandbox, rows):
    def run(inputs):
        yield Rows("results.curve_parameters", CURVE.loc[np.zeros(rows, dtype=int)])
        yield from (Note.finding("Found."), Note.warning("Beware.", -1))
        yield Keep(inputs.history("trials") / "a.json", b"")
        raise NotEstimable("Too few.")

    analysis = Analysis("trial", run, ("results.curve_parameters",), history=("trials",))
    assert sandbox.runner.run(analysis) == []
    assert sandbox.read("from results.curve_parameters").empty
    assert [(n.message, n.amount) for n in sandbox.notes] == [("Beware.", 1), ("Too few.", None)]


TABLES = """
[[table]]
name = "ours"
base = "{base}"
multiplier = {multiplier}
[[basis]]
table = "ours"
"""


def touched(tmp_path, before, after, files=("a", "a")):
    def digests(toml, sha256):
        inputs = [{"file": "side.csv", "sha256": sha256}]
        return BuildInputs(
            Project(tmp_path), parse_toml(toml, Settings), inputs, None, {}
        ).digests()

    old, new = digests(before, files[0]), digests(after, files[1])
    return {name for name in new if old[name] != new[name]}


def test_a_change_touches_what_rests_on_it_and_no_more(tmp_path):
    def ours(base="us_2024", multiplier=1.1):
        return TABLES.format(base=base, multiplier=multiplier)

    def check(*change, does, spares):
        found = touched(tmp_path, *change)
        assert found & {*does.split(), *spares.split()} == set(does.split())

    studies = "models cox mortality_fits run_off"
    check(ours(), ours(multiplier=1.2), does="estimate valuation", spares=studies)
    check(ours(), ours() + '[[basis]]\nname = "b"', does="valuation", spares=f"{studies} estimate")
    check(ours(), ours() + "interest = 0.035", does="valuation_notes", spares=studies)
    blend = "[mortality]\nblend_years = 5"
    check(ours(), ours() + blend, does="mortality_fits", spares="models estimate")
    check(ours("fitted"), ours("fitted") + blend, does="estimate range", spares="models cox")
    compared = '[mortality]\ntables = ["ours"]'
    check(ours() + compared, ours(multiplier=2) + compared, does=studies, spares="")
    selected = '[development]\nselections = "side.csv"'
    check(selected, selected, "ab", does="estimate development", spares=f"{studies} valuation")


@pytest.mark.parametrize(
    "setting",
    [
        *("[mortality]\ncentre_ages = true", '[mortality]\ntables = ["us_2011"]'),
        *('[termination]\ncohort = "all"', '[termination]\ntable = "us_2024"'),
        "[development]\nclaim_limit = 100000",
    ],
)
def test_a_setting_that_the_models_hold_touches_everything(tmp_path, setting):
    assert touched(tmp_path, "", setting) == {"models", *(each.name for each in plan.AFTER_MODELS)}


def test_so_does_a_corrected_claim_file(tmp_path):
    def digests(sha256):
        inputs = [{"file": "inbox/a.csv", "sha256": sha256, "source": "tpa"}]
        return BuildInputs(Project(tmp_path), Settings(), inputs, None, {}).digests().items()

    assert digests("a").isdisjoint(digests("b"))


def test_only_an_earlier_booking_has_the_opening_valued_again(tmp_path):
    """That takes a scratch warehouse, and so dbt."""

    def digests(booked, toml=""):
        history = {f"history/bookings/{day}.001/booking.json": "a" for day in booked}
        settings = parse_toml(toml, Settings)
        return BuildInputs(
            Project(tmp_path), settings, [], None, history, date(2024, 12, 31)
        ).digests()

    before, today, earlier = digests([]), digests(["2024-12-31"]), digests(["2023-12-31"])
    assert today["kept_estimates"] != before["kept_estimates"]
    assert today["estimate"] == before["estimate"]
    assert today["restated_opening"] == before["restated_opening"] != earlier["restated_opening"]
    covered = digests([], '[valuation]\nretentions = "a.csv"\n[unpaid]\nhistory_years = 3')
    assert covered["estimate"] != before["estimate"]
    assert covered["restated_opening"] == before["restated_opening"]


def test_interest_leaves_earlier_estimates_alone_unless_it_parts_from_the_openings(tmp_path):
    record = {"format_version": 1, "valuation_date": "2023-12-31", "revision": 1, "inputs": []}
    path = tmp_path / "history/bookings/2023-12-31.001/valuation.json"
    write_record(path, record | {"stated_settings": {"basis": [{"interest": 0.03}]}})

    def digests(interest, more=""):
        settings = parse_toml(f"[[basis]]\ninterest = {interest}\n{more}", Settings)
        return BuildInputs(Project(tmp_path), settings, [], None, {}, date(2024, 12, 31)).digests()

    as_booked, higher, highest = digests(0.03), digests(0.04), digests(0.05)
    name, adjusted = "opening_assumptions", digests(0.04, '[valuation]\nadjustments = "a.csv"')
    assert as_booked[name] != higher[name] == highest[name] != adjusted[name]
    assert higher["unpaid_roll_forward"] != highest["unpaid_roll_forward"]
    assert as_booked["earlier_estimates"] == adjusted["earlier_estimates"]


def test_rows_of_another_analysiss_dates_are_refused(sandbox):
    def run(_):
        yield Rows("results.valuation_years", pd.DataFrame({"valuation_date": [date(2024, 1, 1)]}))

    with pytest.raises(Undeclared):
        sandbox.runner.run(Analysis("trial", run, (DatedPart("results.valuation_years", True),)))


def test_a_table_carries_its_origin_and_is_stored_to_the_last_bit(tmp_path):
    improved = "[table.improvement]\nbase_year = 2020\nrate = 0.01\n"
    toml = f'[[table]]\nname = "ours"\nbase = "termination"\nset_back = 1\n{improved}'
    tables = library(tmp_path, toml)
    tables.given = {"termination": tables.table("us_2024")}
    table = tables.table("ours")
    assert (table.origin.includes_closures, table.origin.fits) == (True, ("termination",))
    assert not tables.table("us_2024").origin.is_own

    again = unpack(type(table), pack(table))
    for name in {field.name for field in fields(table)} - {"improvement"}:
        np.testing.assert_equal(getattr(again, name), getattr(table, name))
    np.testing.assert_equal(vars(again.improvement), vars(table.improvement))
