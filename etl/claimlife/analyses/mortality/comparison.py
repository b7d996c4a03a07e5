"""Actual against expected deaths on each table, overall and by group."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from claimlife.actuarial.actual_expected import band_labels, compare
from claimlife.analyses.context import Context
from claimlife.analyses.mortality import experience
from claimlife.duck import identifier
from claimlife.settings import Settings

MEASURES = ("exposure", "actual", "expected", "variance")


def actual_against_expected(context: Context) -> None:
    deaths = experience.by_age(context).deaths.sum()
    for table in context.settings.mortality.tables:
        overall = next(_compare(context, table, ()), None)
        if overall is None:
            context.warn(f"{table} has no rate at the ages studied, so it is not compared.")
            continue
        frames = [
            frame
            for grouping in _groupings(context.settings)
            for frame in _compare(context, table, grouping)
        ]
        context.write("results.actual_expected", pd.concat(frames, ignore_index=True))
        context.finding(_verdict(overall.iloc[0], table, context.settings.mortality.confidence))
        if (left_out := deaths - overall["actual"].iloc[0]) > 0:
            context.warn(
                f"{left_out:,.0f} deaths are at ages for which {table} has no rate, "
                "and are left out of the comparison with it."
            )


def _groupings(settings: Settings) -> list[tuple[str, ...]]:
    return [(), ("age_band",)]


def _bands(settings: Settings) -> dict[str, tuple[str, Sequence[int]]]:
    """For each banded variable, the mart's column and where its bands start."""
    return {"age_band": ("age", settings.mortality.age_bands)}


def _compare(context: Context, table: str, grouping: tuple[str, ...]) -> Iterator[pd.DataFrame]:
    """One grouping's rows by count, then by amount if any benefit is known."""
    settings, bands = context.settings.mortality, _bands(context.settings)
    keys = [_band_number(*bands[name]) if name in bands else identifier(name) for name in grouping]
    sums = experience.totals(context, table, keys)
    labels = [
        _labels(sums[f"key_{index}"], bands[name][1] if name in bands else None)
        for index, name in enumerate(grouping)
    ]
    level = labels[0].str.cat(labels[1:], sep=", ") if len(labels) > 1 else [*labels, "all"][0]
    for weight in ("count", "amount"):
        groups = pd.DataFrame({name: sums[f"{weight}_{name}"] for name in MEASURES}).assign(
            life_table=str(table),
            weight=weight,
            variable=", ".join(grouping) or "all",
            level=level,
            level_order=np.arange(1, len(sums) + 1),
        )
        groups = groups[groups["exposure"] > 0]
        if len(groups):
            yield compare(
                groups,
                is_exact=settings.exposure == "exact",
                by_amount=weight == "amount",
                confidence=settings.confidence,
            )


def _band_number(column: str, edges: Sequence[int]) -> str:
    return " + ".join(f"cast({column} >= {edge} as integer)" for edge in edges)


def _labels(keys: "pd.Series[int]", edges: Sequence[int] | None) -> "pd.Series[str]":
    labels = keys.map(dict(enumerate(band_labels(edges)))) if edges else keys.convert_dtypes()
    return labels.astype("str").fillna("(blank)")


def _verdict(overall: "pd.Series[float]", table: str, confidence: float) -> str:
    if overall["p_value"] >= 1 - confidence:
        reading = "a difference that chance could explain"
    else:
        reading = f"{'more' if overall['ratio'] > 1 else 'fewer'} than chance would explain"
    return (
        f"There were {overall['actual']:,.0f} deaths against {overall['expected']:,.1f} expected "
        f"on {table}: {overall['ratio']:.1%} ({confidence * 100:g}% interval "
        f"{overall['ratio_lower']:.1%} to {overall['ratio_upper']:.1%}, z = {overall['z']:.2f}), "
        f"{reading}."
    )
