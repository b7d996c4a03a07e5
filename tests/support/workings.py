"""The workbook's sheets of formulas, on triangles and lives that need no project."""

import duckdb
import numpy as np
import pandas as pd
import xlsxwriter

from claimlife.actuarial.contingencies.annuities import Instalments
from claimlife.actuarial.development.selections import Selections
from claimlife.actuarial.development.triangle import Triangle
from claimlife.actuarial.development.ultimates import Projections, Tail
from claimlife.outputs.workbook.annuity import Annuity, AnnuityTerms
from claimlife.outputs.workbook.life_tables_sheet import LifeTables
from claimlife.outputs.workbook.method_formulas import Methods
from claimlife.outputs.workbook.page import Page
from claimlife.outputs.workbook.styles import Styles
from claimlife.outputs.workbook.triangle_sheets import CaseRunOff, Ladder


def page(name):
    return Page(name, "", [30, 15, 15])


def save(pages, path):
    with xlsxwriter.Workbook(path, {"constant_memory": True}) as workbook:
        styles = Styles(workbook, "")
        for each in pages:
            each.write(styles)
    return path


def awkward_triangle(seed):
    """Perhaps with two carriers, part years, a late start, gaps, zeros or a wrong premium."""
    random = np.random.default_rng(seed)
    month, first_run = random.choice([12, 12, 9]), random.choice([2017, 2020])
    rows = []
    for carrier in "ab"[: random.integers(1, 3)]:
        runs = [12 * year + month for year in range(first_run, 2023) if random.random() > 0.15]
        runs += [12 * 2023 + month + extra for extra in {0, random.choice([0, 0, 4, 7])}]
        for origin in range(2017, 2025):
            size = random.choice([0, 800, 1000, 1300], p=[0.1, 0.3, 0.3, 0.3])
            for age in (run - 12 * origin for run in runs if run > 12 * origin):
                paid = size * (1 - 0.6 ** (age / 12)) * random.uniform(0.9, 1.1)
                case = size * 0.5 ** (age / 12) * (age < 60 or seed % 2)
                rows.append(("tpa", carrier, origin, age, paid, paid + case))
    columns = ["source", "carrier", "origin", "months", "paid", "incurred"]
    cells = pd.DataFrame(rows, columns=columns)
    if random.random() < 0.2:
        cells["incurred"] = np.nan
    exposure = pd.Series(random.uniform(900, 1500, 6), range(2019, 2025))
    exposure[2021] *= random.choice([1, 1, 100])
    chosen = [("paid_factor", None, 2, 1.3), ("expected_loss_ratio", "2023", None, 1.1)]
    lines = pd.DataFrame(chosen, columns=["item", "origin", "lag", "value"])
    projections = Projections(
        Triangle.of(cells, keys=("source", "carrier", "origin")),
        Selections.of(lines) if random.random() < 0.5 else Selections(),
        exposure if random.random() < 0.8 else None,
    )
    return projections, Tail(float(random.choice([1, 1.02, 1.3])), "selected")


def method_pages(projections, tail, name=""):
    triangle = projections.triangle
    ladders = {
        measure: Ladder(page(f"{measure}{name}"), projections, measure)
        for measure in ("paid", "incurred")
        if triangle.has(measure)
    }
    case, last, run_off = page(f"case{name}"), page(f"methods{name}"), None
    if "incurred" in ladders:
        run_off = CaseRunOff(case, triangle, *(ladder.block for ladder in ladders.values()))
    methods = Methods(last, projections, tail, ladders, run_off)
    return methods, [*(ladder.page for ladder in ladders.values()), case, last]


def rates_page(table, name="rates"):
    """Its columns are F, M and U."""
    with duckdb.connect() as connection:
        connection.register("rates", table.to_frame().assign(life_table="t"))
        connection.execute("""
            create schema results;
            create table results.life_table_rates as from rates;
            create table results.unpaid_annuities as select 't' as life_table;
            create table results.life_tables as
                select 't' as life_table, '' as source, '' as closing_rule
        """)
        return LifeTables(page(name), connection)


def annuity_on(sheet, tables, age, payments, interest, growth=0.0, closure_rate=0.0):
    """Of 10,000 a year, to a man."""
    timing = Instalments.named(payments)
    given = (
        age,
        2,
        10_000,
        growth,
        closure_rate,
        timing.per_year or 0,
        int(timing.is_due),
        interest,
    )
    *terms, rate = (sheet.fact("", value, "fine") for value in given)
    return Annuity(sheet, AnnuityTerms(*terms, lambda _: rate), tables)
