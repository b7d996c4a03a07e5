from contextlib import contextmanager
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from claimlife.analyses.mortality import rule_sensitivity
from claimlife.errors import NotEstimable
from claimlife.warehouse.dbt import Dbt
from support.projects import refreshed

REQUESTED = "[mortality]\nsensitivity = true\nunisex = true\n"
CALL = '[[source]]\nname = "call"\nfiles = "inbox/*"\nlayout = "ncci_call"\n'
# The call's reason for closing at the ends of 1983 to 1986: 1 open, 2 death, 3 other, - missing.
HISTORIES = {
    "steady": "1111",
    "dies": "12--",
    "wrong_benefit_type": "1111",
    "blank_status": "111 ",
    "after_death": "1211",
    "reopened": "1311",
    "disappeared": "11--",
    "hole": "1-11",
    "conflicting_age": "1111",
}
# Everybody is 70 at the end of 1983. US Life 1979-81 at ages 70 to 73:
Q = np.array([0.03052, 0.03315, 0.03593, 0.03882])
LIVES, DEATHS, PENSIONS = np.array([8, 5.5, 5, 0]), 2, 6
# What each alternative adds to the lives at those ages, to the deaths and to the open pensions.
# A reserve follows the latest report, so neither a withdrawn death nor an old age moves it.
EFFECTS = {
    "wrong_benefit_type": ([1, 1, 1, 0], 0, 1),
    "blank_status": ([0, 0, -0.5, 0], 0, -1),
    "after_death": ([0, 1, 1, 0], -1, 0),
    "reopened": ([-0.5, -1, -1, 0], 0, 0),
    "disappeared": ([0, 0.5, 0, 0], 1, 0),
    "hole": ([-1, -1, 0, 0], 0, 0),
    "conflicting_age": ([-1, 0, 0, 1], 0, 0),
}


def report(claim, index):
    age = 67 if (claim, index) == ("conflicting_age", 1) else 66
    benefit_type = 5 if claim == "wrong_benefit_type" else 2
    money = f"{0:07}{0:07}{10_000 * (index + 1):07}{200_000:07}"
    reason = HISTORIES[claim][index]
    return f"{83 + index}10001{claim:<18}04030180030181{age}M{benefit_type}{money}{reason}2\n"


@pytest.mark.slow
def test_each_alternative_moves_the_results_by_its_one_claim(tmp_path, monkeypatch):
    (tmp_path / "inbox").mkdir()
    for index in range(4):
        lines = [report(claim, index) for claim, codes in HISTORIES.items() if codes[index] != "-"]
        (tmp_path / "inbox" / f"{1983 + index}.dat").write_text("".join(lines))
    (tmp_path / "claimlife.toml").write_text(CALL + REQUESTED + "[[basis]]\ninterest = 0\n")
    refreshed(tmp_path)
    # The rules' warehouses are kept, and valued again on the new basis.
    monkeypatch.setattr(Dbt, "invoke", lambda *_, **__: pytest.fail("dbt was started"))
    (tmp_path / "claimlife.toml").write_text(CALL + REQUESTED)
    project = refreshed(tmp_path, only=["cleaning_sensitivity"])
    rows = project.read("select * from results.cleaning_sensitivity")

    assert len(rows) == 2 * len(EFFECTS)
    assert set(rows["claims"]) == {1}
    rows = rows.set_index(["rule", "measure"])
    for rule, (lives, deaths, pensions) in EFFECTS.items():
        ratio, reserve = rows.loc[rule, "actual_over_expected"], rows.loc[rule, "pension_reserve"]
        assert ratio["baseline_value"] == pytest.approx(DEATHS / (LIVES @ Q))
        assert ratio["alternative_value"] == pytest.approx(
            (DEATHS + deaths) / ((LIVES + lives) @ Q)
        )
        assert reserve["relative_change"] == pytest.approx(pensions / PENSIONS, abs=1e-9), rule


def with_results(sandbox, ratio, reserves):
    overall = {"life_table": "us", "weight": "count", "variable": "all", "ratio": ratio}
    sandbox.write("results.actual_expected", pd.DataFrame([overall]))
    pensions = pd.DataFrame({"claim_id": 1, "basis": list(reserves), "reserve": reserves.values()})
    sandbox.write("results.claim_reserves", pensions.assign(method="pension"))
    sandbox.write("results.claim_reserves", pensions.assign(method="medical_formula"))
    return sandbox


def test_only_rules_that_acted_are_rerun_and_a_lost_basis_is_blank_not_zero(make_sandbox):
    sandbox = with_results(make_sandbox(REQUESTED), 1.1, {"standard": 1000.0, "own": 900.0})
    sandbox.write("audit.adjustments", pd.DataFrame({"claim_id": [1, 1, 2], "rule": "hole"}))
    built = []

    @contextmanager
    def side_build(alternative, rerun):
        built.append(alternative)
        yield with_results(make_sandbox(), 1.21, {"standard": 950.0}).inputs

    inputs = replace(sandbox.inputs, side_builder=side_build)
    table, *notes = rule_sensitivity.vary_cleaning_rules(inputs)

    assert built == ["hole"]
    rows = table.frame.set_index(["rule", "name"])
    assert len(rows) == 7 * 3
    assert set(rows.drop("hole", level="rule")["change"]) == {0}
    assert set(rows.loc["hole"]["claims"]) == {2}
    assert rows.loc["hole"]["relative_change"].to_dict() == pytest.approx(
        {"us": 0.1, "standard": -0.05, "own": np.nan}, nan_ok=True
    )
    warning, ratio, reserve = (note.message for note in notes)
    assert "no longer support" in warning
    assert "110.0% becomes 121.0%" in ratio
    assert "-50 (-5.0%)" in reserve


def test_nothing_is_rerun_unless_asked_for(sandbox):
    with_results(sandbox, 1.1, {"standard": 1000.0}).run("cleaning_sensitivity")
    assert sandbox.read("select * from results.cleaning_sensitivity").empty


def test_no_results_leave_nothing_to_test(make_sandbox):
    with pytest.raises(NotEstimable, match="no deaths or pensions"):
        list(rule_sensitivity.vary_cleaning_rules(make_sandbox(REQUESTED).inputs))
