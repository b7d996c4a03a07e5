"""A developed triangle as text, CSV, JSON and a chart."""

import json
import sys
import textwrap
from pathlib import Path

import pandas as pd

from claimlife.actuarial.development.ranges import CONFIDENCE_LEVELS
from claimlife.actuarial.development.review import Development
from claimlife.actuarial.development.ultimates import TAIL_SOURCES
from claimlife.files import write_atomically
from claimlife.outputs.aligned_text import print_table
from claimlife.outputs.frames import print_frame
from claimlife.phrases import counted

_SHORT = {
    "paid_chain_ladder": "paid CL",
    "incurred_chain_ladder": "incurred CL",
    "case_development": "case",
    "paid_bornhuetter_ferguson": "paid BF",
    "incurred_bornhuetter_ferguson": "incurred BF",
    "paid_cape_cod": "paid CC",
    "incurred_cape_cod": "incurred CC",
}


def print_summary(found: Development) -> None:
    # A triangle in millions needs its decimals.
    money = "{:,.0f}" if found.by_origin["paid"].abs().max() >= 1000 else "{:,.2f}"
    print("Selected")
    _print(_with_total(found.by_origin), money)
    ultimates = found.ultimates
    if len(ultimates.columns) > 2:
        unpaid = ultimates.sum(skipna=False) - found.by_origin["paid"].sum()
        print("\nUltimate by each method")
        rows = pd.concat([_with_total(ultimates), unpaid.to_frame("unpaid").T])
        _print(rows.rename(columns=_SHORT), money)
        if "paid_cape_cod" in ultimates:
            print("CL is chain ladder, BF Bornhuetter-Ferguson and CC Cape Cod.")
    print("\nFactors to the next lag. The last is the tail")
    factors = found.factors.pivot(index="lag", columns="measure", values="factor")
    _print(factors[found.factors["measure"].unique()], "{:.3f}", "lag")
    print("\nAmount needed")
    needed = {f"{p:.0%}": [found.quantile(p)] for p in CONFIDENCE_LEVELS if p >= 0.5}
    _print(pd.DataFrame(needed, ["unpaid"]), money, "confidence")
    low, high, unpaid_total, tail = (
        money.format(each)
        for each in (found.quantile(0.05), found.quantile(0.95), found.unpaid, found.tail)
    )
    closing = [f"Unpaid is {unpaid_total}, with a 90% range of {low} to {high}."]
    if found.tail_factor == 1:
        closing.append("It holds nothing for payments after the last lag.")
    else:
        closing.append(
            f"Of it, {tail} is the tail, which is an assumption: {found.tail_factor:.3f} on paid, "
            f"{TAIL_SOURCES[found.tail_source]}."
        )
    triangle = found.projections.triangle
    if (age := triangle.ages.min()) < 12:
        closing.append(
            f"Origin {triangle.origins[triangle.ages.argmin()]} counts only the injuries of its "
            f"first {counted(age, 'month')}, not those of the whole year."
        )
    if pd.notna(error := found.std_errors["paid"]):
        closing.append(f"Mack's standard error for the paid chain ladder is {money.format(error)}.")
    print()
    for paragraph in (" ".join(closing), *(f"Warning: {each}" for each in found.warnings)):
        print(textwrap.fill(paragraph, 100))


def print_csv(found: Development) -> None:
    print_frame(found.by_origin.join(found.ultimates).reset_index(), "csv")
    for warning in found.warnings:
        print(f"Warning: {warning}", file=sys.stderr)


def print_json(found: Development) -> None:
    frames = {
        "by_origin": found.by_origin.reset_index(),
        "ultimates": found.ultimates.reset_index(),
        "factors": found.factors,
        "diagnostics": found.diagnostics.dropna(axis=1, how="all"),
    }
    everything = {
        "unpaid": found.unpaid,
        "tail": found.tail,
        "tail_factor": found.tail_factor,
        "tail_source": found.tail_source,
        "quantiles": {str(p): found.quantile(p) for p in CONFIDENCE_LEVELS},
        "std_errors": {m: e if pd.notna(e) else None for m, e in found.std_errors.items()},
        "warnings": found.warnings,
        **{
            name: frame.astype(object).where(frame.notna(), None).to_dict("records")
            for name, frame in frames.items()
        },
    }
    print(json.dumps(everything, indent=2, allow_nan=False))


def write_chart(found: Development, path: Path) -> None:
    """In the format that the name ends with."""
    from claimlife.outputs.charts.picture import picture
    from claimlife.outputs.charts.triangle_charts import by_method, diagnostic_panels

    unpaid = found.ultimates.sub(found.by_origin["paid"], axis=0)
    if len(unpaid.columns) > 2:
        unpaid["selected"] = found.by_origin["unpaid"]
    plots = [*diagnostic_panels(found.diagnostics), by_method(unpaid, "Unpaid")]
    write_atomically(path, picture(plots, path.suffix[1:].lower()))


def _with_total(amounts: pd.DataFrame) -> pd.DataFrame:
    return pd.concat([amounts, amounts.sum(skipna=False).to_frame("total").T])


def _print(amounts: pd.DataFrame, form: str, index: str = "origin") -> None:
    cells = amounts.map(lambda amount: "" if pd.isna(amount) else form.format(amount))
    header = [name.rjust(cells[name].str.len().max()) for name in cells.columns]
    rows = [
        [str(label), *(cell.rjust(len(name)) for cell, name in zip(row, header, strict=True))]
        for label, row in zip(cells.index, cells.to_numpy(), strict=True)
    ]
    print_table([index, *header], rows)
