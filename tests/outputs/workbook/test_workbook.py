"""Whole workbooks: what they hold, and what LibreOffice makes of their formulas."""

import lzma
import re
import shutil
from dataclasses import replace
from datetime import date
from pathlib import Path

import duckdb
import pandas as pd
import pytest

from claimlife.outputs.copies import exports_in
from claimlife.outputs.workbook import listing, write_workbook
from claimlife.project import Project
from claimlife.simulation.claim_files import write_call
from claimlife.simulation.demo import legacy_book
from claimlife.simulation.pool import DESIGN, simulate_pool
from claimlife.simulation.pool_reports import loss_runs
from support.command import succeed
from support.libreoffice import differences, formulas_of, recalculated, values_of
from support.projects import shared_project

FORMAT_1 = Path(__file__).parents[2] / "fixtures" / "format_1"
HOSTILE = ['=HYPERLINK("x")', "C*", "00123", "123", "C?", "~'!A1"]
# All are in Excel 2007.
FUNCTIONS = {
    *("ABS", "AND", "AVERAGE", "COUNT", "COUNTIFS", "EXACT", "EXP", "IF", "IFERROR", "INDEX"),
    *("INT", "ISNUMBER", "LN", "MAX", "MIN", "ROUND", "ROW", "SUM", "SUMIFS", "SUMPRODUCT"),
    "UPPER",
}
MEASURES = "sum(unpaid), sum(discounted), sum(retained), sum(retained_discounted)"


def exported(project, path):
    with duckdb.connect(project.project.warehouse, read_only=True) as warehouse:
        write_workbook(warehouse, path)
    return path


def row_of(rows, label, nth=0):
    """The row's number, from 1, and its cells after the label."""
    return [(number, row[1:]) for number, row in enumerate(rows, 1) if row[0] == label][nth]


def cell_of(values, sheet, label, column="B", nth=0):
    return sheet, f"{column}{row_of(values[sheet], label, nth)[0]}"


def failed(values):
    results = {row[0]: row[6] for row in values["Checks"] if row[6] not in ("", "Result")}
    assert len(results) > 10
    return [check for check, result in results.items() if result != "Agrees"]


def pension(values, part="Pension"):
    """The sheet's own result, undiscounted and discounted."""
    labels = (f"{part}, undiscounted", f"{part}, present value")
    return [row_of(values["Pension"], label)[1][0] for label in labels]


def annuities(project, where):
    return project.read(
        f"select claim_key, unpaid, discounted from results.unpaid_annuities where {where} "
        "order by age"
    ).to_numpy()


def choose(values, claim):
    return {cell_of(values, "Pension", "Claim, or its number alone"): claim}


@pytest.fixture
def hostile(small, tmp_path):
    """Six pensions whose numbers a spreadsheet would take for formulas, wildcards or numbers."""
    with duckdb.connect(small.project.warehouse) as warehouse:
        for table in ("unpaid_claims", "unpaid_annuities"):
            warehouse.execute(
                f"update results.{table} set claim_number = $numbers[claim_number[2:]::int + 1], "
                "claim_key = '=' || $numbers[claim_number[2:]::int + 1]",
                {"numbers": HOSTILE},
            )
        warehouse.execute(
            "update audit.build set settings = json_merge_patch(settings, ?)",
            ['{"title": "=1+1 &P", "currency": "@x"}'],
        )
    return small


def test_users_text_is_in_no_formula(hostile, tmp_path):
    path = exported(hostile, tmp_path / "out.xlsx")
    values, formulas = values_of(path), set(formulas_of(path).values())
    assert values["Summary"][0][0] == "=1+1 &P: summary"
    assert {row[2] for row in values["Estimate by claim"][1:]} == set(HOSTILE)
    assert {name for text in formulas for name in re.findall(r"([A-Z.]+)\(", text)} <= FUNCTIONS
    assert not [text for text in formulas if re.search(r"HYPERLINK|00123|C[*?]|~|@x|tpa", text)]
    assert failed(values) == []


@pytest.mark.parametrize(
    ("change", "check"),
    [
        (
            "update results.unpaid_claims set injury_year = 1999 where claim_number = 'C0'",
            "The claims' rows: the furthest from any year's component",
        ),
        ("delete from results.unpaid_claims where claim_number = 'C0'", "Claims: the claims' rows"),
    ],
    ids=["in another year", "left out"],
)
def test_a_claim_that_the_estimate_mislays_breaks_a_tie(small, tmp_path, change, check):
    with duckdb.connect(small.project.warehouse) as warehouse:
        warehouse.execute(change)
    assert check in failed(values_of(exported(small, tmp_path / "out.xlsx")))


def test_a_book_too_long_for_a_sheet_is_summed_over_several(small, tmp_path, monkeypatch):
    monkeypatch.setattr(listing, "ROWS_PER_SHEET", 4)
    with duckdb.connect(small.project.warehouse) as warehouse:
        for table in ("unpaid_claims", "unpaid_by_year"):
            warehouse.execute(f"create temp table {table} as from results.{table}")
        warehouse.execute("""
            insert into results.unpaid_claims
            select * replace (claim_id + 1 as claim_id, 'closed' as component) from unpaid_claims;
            insert into results.unpaid_by_year
            select * replace ('closed' as component) from unpaid_by_year
        """)
    values = values_of(exported(small, tmp_path / "out.xlsx"))
    first, second = (values[name][1:] for name in ("Estimate by claim", "Estimate by claim 2"))
    assert (len(first), len(second), first[0][0]) == (4, 3, "Closed claims, summed")
    totals = small.read(f"select count(*), {MEASURES} from results.unpaid_claims").iloc[0]
    claims, _, _, *amounts = row_of(values["Summary"], "Total")[1]
    assert [claims, *amounts] == pytest.approx(totals.tolist(), abs=0.005)


def test_the_warehouse_of_release_1_0_0_gives_the_sheets_that_it_gave(tmp_path):
    root = Path(shutil.copytree(FORMAT_1, tmp_path / "project"))
    packed = FORMAT_1.with_name("format_1_warehouse.duckdb.xz")
    (root / "warehouse.duckdb").write_bytes(lzma.decompress(packed.read_bytes()))
    succeed(root, "export", "--out", root / "out.xlsx")
    values = values_of(root / "out.xlsx")
    assert {"Findings", "Files", "Claim reserves", "Cash flows", "Assumptions"} <= set(values)
    assert "Summary" not in values
    reserves = dict(zip(*values["Reserves by basis"], strict=True))
    assert reserves["pension"] == pytest.approx(405_245.43, abs=0.005)
    assert exports_in(Project(root)) == [root / "out.xlsx"]


@pytest.fixture(scope="module")
def demo_workbook(demo_project, tmp_path_factory):
    return exported(demo_project, tmp_path_factory.mktemp("workbook") / "demo.xlsx")


@pytest.fixture(scope="module")
def demo_changed(demo_project, demo_workbook):
    """The demo's workbook as LibreOffice calculates it: untouched, and with cells typed over."""
    values = values_of(demo_workbook)
    plain = annuities(demo_project, "part = 'benefit' and is_plain")
    award = annuities(demo_project, "part = 'care' and closure_rate > 0")[0]
    chosen = [plain[0], plain[len(plain) // 2], plain[-1], award]
    unpaid = f"{chr(65 + values['Estimate by claim'][0].index('Undiscounted'))}2"
    changes = {
        "nothing": {},
        "claim": {("Estimate by claim", unpaid): 0, **choose(values, chosen[0][0])},
        "factor": {
            cell_of(values, "Paid triangle", "Selected"): 3.0,
            cell_of(values, "Selection", 2024, "C", nth=1): 3.0,
            **choose(values, chosen[1][0]),
        },
        "tail": {
            cell_of(values, "Methods", "Factor on paid"): 1.5,
            **choose(values, chosen[2][0].rpartition(":")[2].lower()),
        },
        "award": choose(values, award[0]),
    }
    found = recalculated(demo_workbook, demo_workbook.parent / "done", *changes.values())
    return dict(zip(changes, found, strict=True)) | {"chosen": chosen}


@pytest.mark.slow
def test_libreoffice_recalculates_the_demo_to_the_warehouses_figures(
    demo_project, demo_workbook, demo_changed
):
    values = demo_changed["nothing"]
    assert differences(demo_workbook, values) == []
    assert failed(values) == []

    def stored(sql):
        return pytest.approx(demo_project.read(sql).iloc[0].tolist(), abs=0.005)

    summary, estimate = values["Summary"], f"select {MEASURES} from results.unpaid_by_year"
    assert row_of(summary, "Total")[1][3:] == stored(estimate)
    assert row_of(summary, "The estimate", nth=2)[1][:4] == stored(estimate)
    assert row_of(summary, "Opening estimate")[1][:4] == stored(
        f"select {MEASURES} from results.bookings"
    )
    methods = demo_project.read(
        "select columns('ladder|case_d|ferguson|cod|blend') from results.development_by_year"
    )
    assert row_of(values["Selection"], "Total")[1][1:9] == pytest.approx(
        methods.sum().tolist(), abs=0.005 * len(methods)
    )
    assert all("made up" in values[sheet][1][0] for sheet in ("Contents", "Summary", "Pension"))


@pytest.mark.slow
def test_any_plain_pension_or_award_can_be_chosen(demo_changed):
    parts = {"claim": "Pension", "factor": "Pension", "tail": "Pension", "award": "Medical care"}
    for (change, part), (_, *amounts) in zip(parts.items(), demo_changed["chosen"], strict=True):
        assert pension(demo_changed[change], part) == pytest.approx(amounts, abs=0.01)
    assert pension(demo_changed["award"]) == ["n/a", "n/a"]
    assert failed(demo_changed["award"]) == []


@pytest.mark.slow
def test_a_changed_claim_moves_the_totals_and_breaks_their_ties(demo_project, demo_changed):
    before, after = demo_changed["nothing"], demo_changed["claim"]
    largest = demo_project.read("select max(unpaid) from results.unpaid_claims").iloc[0, 0]
    moved = row_of(before["Summary"], "Total")[1][3] - row_of(after["Summary"], "Total")[1][3]
    assert moved == pytest.approx(largest, abs=0.005)
    assert set(failed(after)) == {
        "Undiscounted: the estimate",
        "Undiscounted: the components' total",
        "Undiscounted: the end of the roll-forward",
        "Undiscounted: the payments expected",
        "The end of the bridge",
        "The claims' rows: the furthest from any year's component",
        "The claims' movements, at their close",
    }
    assert any(row[0].startswith("Differs: 7 of ") for row in after["Contents"])


@pytest.mark.slow
def test_a_changed_factor_weight_or_tail_flows_through_the_methods(demo_project, demo_changed):
    year = demo_project.read("from results.development_by_year where injury_year = 2024").iloc[0]
    factors = demo_project.read(
        "select factor from results.development_factors where measure = 'paid' order by lag"
    )["factor"]
    ladder = year["paid"] * 3.0 * factors[1:].prod()
    values = demo_changed["factor"]
    assert row_of(values["Selection"], 2024)[1][1] == pytest.approx(ladder)
    # The weights are 3 on the paid chain ladder and 1 on the claim level.
    estimate = demo_project.read("select sum(unpaid) from results.unpaid_by_year").iloc[0, 0]
    whole = row_of(values["Selection"], "The whole estimate")[1][0]
    assert whole == pytest.approx(estimate + 0.75 * (ladder - year["claim_level"]))
    assert "What the selection adds" in failed(values)

    scaled = year[["paid_chain_ladder", "incurred_chain_ladder", "case_development"]] * 1.5
    found = row_of(demo_changed["tail"]["Selection"], 2024)[1][1:4]
    assert found == pytest.approx((scaled / factors.iloc[-1]).tolist())


@pytest.mark.slow
def test_a_claim_is_found_by_its_text_and_never_by_a_pattern(hostile, tmp_path):
    path = exported(hostile, tmp_path / "out.xlsx")
    stored, numbers = values_of(path), ["C*", "00123", '==hyperlink("x")']
    *found, unknown = recalculated(
        path, tmp_path / "done", *(choose(stored, number) for number in (*numbers, "*"))
    )
    for values, number in zip(found, ["C*", "00123", HOSTILE[0]], strict=True):
        ((_, *amounts),) = annuities(hostile, f"part = 'benefit' and claim_number = '{number}'")
        assert pension(values) == pytest.approx(amounts, abs=0.01)
    assert pension(unknown) == ["n/a", "n/a"]
    assert "None is valued" in row_of(unknown["Pension"], "Pension")[1][0]


SELECTIONS = """\
item,injury_year,lag,method,value
paid_factor,,2,,1.3
expected_loss_ratio,2024,,,0.03
weight,,,blend,0.5
weight,,,claim_level,0.5
weight,2024,,incurred_bornhuetter_ferguson,1
"""
SETTINGS = """
[[source]]
name = "pool"
files = "inbox/*.csv"

[[source]]
name = "legacy"
files = "inbox/*.dat"
layout = "ncci_call"

[[basis]]
table = "us_2024"
yield_curve = "curve.csv"
cost_of_living = 0.02
[[basis.segment]]
where = { state = "PA" }
table = "fitted"
payments = "monthly_due"
[[basis.segment]]
where = { injury_year = { from = 1985, to = 1989 } }
end_age = 95

[unpaid]
backtest = false

[development]
exposure = "payroll.csv"
selections = "selections.csv"
claim_limit = 100_000

[[override]]
injury_year = 2020
unpaid = 400_000
valuation_date = 2024-12-31
reason = "=A year"

[[override]]
claim_number = "OVERRIDDEN"
unpaid = 900_000
valuation_date = 2024-12-31
reason = "A claim"
"""


def write_own_choices(root):
    design = replace(DESIGN, claims=600, first_injury=date(2018, 1, 1))
    pool = simulate_pool(replace(design, first_evaluation=date(2020, 12, 31)))
    write_call(legacy_book(), root / "inbox")
    runs = pd.concat(loss_runs(pool))
    runs.assign(claim_number="P" + runs["claim_number"]).to_csv(
        root / "inbox/runs.csv", index=False
    )
    claim = runs.query("injury_date.dt.year == 2022 and status == 'open'")["claim_number"].iloc[-1]
    pool.payroll.to_csv(root / "payroll.csv", index=False)
    (root / "selections.csv").write_text(SELECTIONS)
    (root / "curve.csv").write_text("term,rate\n1,0.02\n10,0.04\n30,0.045\n")
    (root / "claimlife.toml").write_text(SETTINGS.replace("OVERRIDDEN", f"P{claim}"))


@pytest.mark.slow
def test_selections_overrides_a_curve_and_segments_are_re_performed(tmp_path_factory, tmp_path):
    project = shared_project(tmp_path_factory, "own_choices", write_own_choices)
    path = exported(project, tmp_path / "out.xlsx")
    stored = values_of(path)
    for_life = "part = 'benefit' and end_years is null"
    on_curve = annuities(project, f"{for_life} and life_table = 'us_2024'")[0]
    fitted = annuities(project, f"{for_life} and life_table = 'fitted'")[0]
    ending = annuities(project, "part = 'benefit' and end_years > 0")[0]
    first, second, third = recalculated(
        path, tmp_path / "done", *(choose(stored, claim[0]) for claim in (on_curve, fitted, ending))
    )
    assert failed(stored) == failed(first) == failed(second) == []
    assert abs(row_of(first["Checks"], "What the selection adds")[1][1]) > 1_000
    assert any("With those standing" in row for row in first["Selection"])
    assert pension(first) == pytest.approx(on_curve[1:], rel=1e-5)
    assert pension(second) == pytest.approx(fitted[1:], rel=0.002)
    assert pension(third) == ["n/a", "n/a"]
    assert row_of(third["Pension"], "Pension")[1][0].startswith("Not plain: it ends")
