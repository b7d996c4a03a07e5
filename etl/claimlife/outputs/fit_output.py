"""The study of one file as text, CSV and JSON."""

import json

import pandas as pd

from claimlife.tables.file_study import FileStudy

# For each column that the text shows, its heading and its format.
COMPARISON = {
    "level": ("ages", "{}"),
    "exposure": ("exposure", "{:,.1f}"),
    "actual": ("deaths", "{:,.0f}"),
    "expected": ("expected", "{:,.1f}"),
    "observed_rate": ("rate", "{:.5f}"),
    "expected_rate": ("table", "{:.5f}"),
    "ratio": ("A/E", "{:.1%}"),
    "interval": ("95% interval", "{}"),
    "z": ("z", "{:.2f}"),
}
PARAMETERS = {
    "parameter": ("parameter", "{}"),
    "estimate": ("estimate", "{:.6g}"),
    "std_error": ("std error", "{:.3g}"),
}
ALL_FITS = {
    "law": ("law", "{}"),
    "method": ("method", "{}"),
    "aic": ("AIC", "{:.1f}"),
    "chi_square_p_value": ("chi-square", "{:.3f}"),
    "signs_p_value": ("signs", "{:.3f}"),
    "runs_p_value": ("runs", "{:.3f}"),
}


def as_text(study: FileStudy) -> str:
    fit, data = study.fit, study.fit.experience
    exposure = "lives" if data.years is None else "years lived"
    limits = study.comparison[["ratio_lower", "ratio_upper"]].map("{:.1%}".format)
    interval = limits["ratio_lower"] + " to " + limits["ratio_upper"]
    failed = study.fits[~study.fits["is_usable"]]
    return "\n".join(
        [
            f"Actual against expected on {study.standard.name}, exposure in {exposure}",
            _columns(study.comparison.assign(interval=interval), COMPARISON),
            f"\n{fit.law} by {fit.method}: ages {data.age[0]}-{data.age[-1]}, "
            f"{data.deaths.sum():,.0f} deaths",
            _columns(fit.parameters.reset_index(), PARAMETERS),
            f"  R squared {fit.r_squared(centred=True):.1%} centred, "
            f"{fit.r_squared(centred=False):.1%} uncentred",
            "\nEvery graduation, best AIC first, with the p-value of each test",
            _columns(study.fits[study.fits["is_usable"]], ALL_FITS),
            *(f"  {row.law} by {row.method} failed: {row.reason}." for row in failed.itertuples()),
        ]
    )


def as_csv(study: FileStudy) -> str:
    return study.fit.rates.to_csv(index=False, lineterminator="\n")


def as_json(study: FileStudy) -> str:
    frames = {
        "parameters": study.fit.parameters.reset_index(),
        "rates": study.fit.rates,
        "actual_expected": study.comparison,
        "fits": study.fits,
    }
    names = {"law": study.fit.law, "method": study.fit.method, "table": study.standard.name}
    records = {
        name: frame.astype(object).where(frame.notna(), None).to_dict("records")
        for name, frame in frames.items()
    }
    return json.dumps({**names, **records}, indent=2, allow_nan=False) + "\n"


def _columns(frame: pd.DataFrame, layout: dict[str, tuple[str, str]]) -> str:
    """Plain aligned text, which reads the same in a pipe and at any width of terminal."""
    columns = []
    for name, (heading, form) in layout.items():
        cells = [heading, *("-" if pd.isna(value) else form.format(value) for value in frame[name])]
        align = str.ljust if form == "{}" else str.rjust
        columns.append([align(cell, max(map(len, cells))) for cell in cells])
    return "\n".join("  " + "  ".join(row) for row in zip(*columns, strict=True))
