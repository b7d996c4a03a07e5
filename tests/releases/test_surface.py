"""The commands, settings, Python names and columns of each release are all still offered."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

import claimlife
from claimlife import simulation
from claimlife.cli import app
from claimlife.settings.reopening import Reopening
from claimlife.warehouse import catalog
from releases.record_surface import breaks, surface

RECORDS = Path(__file__).parents[1] / "fixtures" / "surfaces"


def broken(release):
    return breaks(json.loads((RECORDS / f"{release}.json").read_text()), surface())


@pytest.mark.parametrize("release", sorted(path.stem for path in RECORDS.glob("*.json")))
def test_all_that_a_release_offered_is_still_offered(release):
    assert broken(release) == []


def test_this_version_is_recorded():
    assert (RECORDS / f"{claimlife.__version__}.json").exists(), "Run `make record-release`."


def command(name):
    [found] = (each for each in app.registered_commands if each.callback.__name__ == name)
    return found


def test_a_lost_command_or_flag_is_found(monkeypatch):
    def status(): ...

    monkeypatch.setattr(command("status"), "callback", status)
    monkeypatch.setattr(command("withdraw"), "name", "retract")
    found = broken("1.0.0")
    assert "command claimlife status: no longer takes --json alone" in found
    assert "command claimlife withdraw is gone" in found


def test_a_lost_setting_or_a_changed_default_is_found(monkeypatch):
    monkeypatch.delitem(Reopening.model_fields, "economic_series")
    monkeypatch.setattr(Reopening.model_fields["horizon_years"], "default", 99)
    assert [each.partition(": no longer ")[2] for each in broken("1.0.0")] == [
        "defaults economic_series to None",
        "defaults horizon_years to 8",
        "takes economic_series",
    ]


def test_a_lost_name_and_a_newly_needed_parameter_are_found(monkeypatch):
    monkeypatch.setattr(claimlife, "__all__", set(claimlife.__all__) - {"graduate"})
    monkeypatch.setattr(simulation, "simulate", lambda plan: None)
    assert broken("1.0.0") == [
        "python claimlife.graduate is gone",
        "python claimlife.simulation.simulate: no longer takes design",
        "python claimlife.simulation.simulate: no longer takes design in place 1",
        "python claimlife.simulation.simulate: now needs plan",
    ]


def test_a_lost_or_retyped_column_is_found(monkeypatch):
    def spoiled(table):
        if table.full_name != "marts.dim_claims":
            return table
        kept = (column for column in table.columns if column.name != "sex")
        retyped = (replace(c, data_type="date") if c.name == "claim_id" else c for c in kept)
        return replace(table, columns=tuple(retyped))

    tables = tuple(map(spoiled, catalog.declared_tables()))
    monkeypatch.setattr(catalog, "declared_tables", lambda: tables)
    assert broken("1.0.0") == [
        "table marts.dim_claims: no longer has claim_id bigint",
        "table marts.dim_claims: no longer has sex string",
    ]
