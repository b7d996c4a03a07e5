"""Actual against expected deaths on each table, overall and by group."""

from collections.abc import Iterator, Sequence
from functools import reduce

import numpy as np
import pandas as pd

from claimlife.actuarial.mortality.actual_expected import band_labels, compare, with_credibility
from claimlife.analyses.at_stake import resting_on
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.mortality import experience_mart
from claimlife.analyses.results import Note, Results, Rows
from claimlife.duck import identifier
from claimlife.errors import ClaimlifeError, suggestion
from claimlife.phrases import counted
from claimlife.settings import Settings
from claimlife.settings.base import slug

MEASURES = ("exposure", "actual", "expected", "variance")
# Chance gives no deaths at all once in 150 times, where so many are expected.
SURELY_SOME_DEATHS = 5
VARIABLES = (
    "age_band",
    "age",
    "calendar_year",
    "duration_band",
    "sex",
    "source",
    "carrier",
    "state",
    "injury_kind",
)


def actual_against_expected(inputs: Inputs) -> Results:
    groupings = _groupings(inputs.settings)
    for table in inputs.settings.mortality.tables:
        if not inputs.table(table).all_cause:
            raise ClaimlifeError(
                f'claimlife.toml: mortality.tables has "{table}", which covers only some causes of '
                "death, while the study counts them all. Name an all-cause table."
            )
    deaths = experience_mart.by_age(inputs).deaths.sum()
    overalls = {}
    for table in inputs.settings.mortality.tables:
        overall = next(_compare(inputs, table, ()), None)
        if overall is None:
            yield Note.warning(f"{table} has no rate at the ages studied, so it is not compared.")
            continue
        frames = [frame for grouping in groupings for frame in _compare(inputs, table, grouping)]
        yield Rows("results.actual_expected", pd.concat(frames, ignore_index=True))
        overalls[table] = overall.iloc[0]
        if (left_out := deaths - overall["actual"].iloc[0]) > 0:
            yield Note.warning(
                f"{left_out:,.0f} deaths are at ages for which {table} has no rate, "
                "and are left out of the comparison with it."
            )
    if overalls:
        yield Note.finding(_verdict(overalls, inputs.settings.mortality.confidence))
    yield from _warn_of_missing_deaths(inputs)


def _warn_of_missing_deaths(inputs: Inputs) -> Results:
    """Files that cannot show a death add lives that never die, and so lower every rate."""
    sums = experience_mart.totals(
        inputs, inputs.settings.mortality.tables[0], ["source", "carrier"]
    )
    silent = sums[(sums["count_actual"] == 0) & (sums["count_expected"] >= SURELY_SOME_DEATHS)]
    for source, carriers in silent.groupby("key_0"):
        names = ", ".join(name for name in carriers["key_1"] if name != source)
        yield Note.warning(
            f'Source "{source}"{f" (carrier {names})" if names else ""} reports no deaths where '
            f"{carriers['count_expected'].sum():,.0f} are expected. If its files do not show "
            "deaths, the study's mortality is too low: map its close_reason or death_date.",
            resting_on(inputs, "fitted"),
        )


def _groupings(settings: Settings) -> list[tuple[str, ...]]:
    """The whole study, each variable by itself, and then the groupings that the settings add."""
    variables = (*VARIABLES, *settings.attribute_columns)
    known = (*variables, "duration")
    groupings: list[tuple[str, ...]] = [(), *((name,) for name in variables)]
    for entry in settings.mortality.group_by:
        names = [entry] if isinstance(entry, str) else entry
        for name in names:
            if slug(name) not in known:
                raise ClaimlifeError(
                    f'claimlife.toml: mortality.group_by has "{name}", which is neither a variable '
                    f"of the study nor one of a source's attributes. {suggestion(name, known)}"
                )
        groupings.append(tuple(dict.fromkeys(map(slug, names))))
    return list(dict.fromkeys(groupings))


def _bands(settings: Settings) -> dict[str, tuple[str, Sequence[int]]]:
    """For each banded variable, the mart's column and where its bands start."""
    return {
        "age_band": ("age", settings.mortality.age_bands),
        "duration_band": ("duration", settings.mortality.duration_bands),
    }


def _compare(inputs: Inputs, table: str, grouping: tuple[str, ...]) -> Iterator[pd.DataFrame]:
    """One grouping's rows by count, then by amount if any benefit is known."""
    settings, bands = inputs.settings.mortality, _bands(inputs.settings)
    keys = [_band_number(*bands[name]) if name in bands else identifier(name) for name in grouping]
    sums = experience_mart.totals(inputs, table, keys)
    labels = [
        _labels(sums[f"key_{index}"], bands[name][1] if name in bands else None)
        for index, name in enumerate(grouping)
    ]
    level = reduce(lambda left, right: left + ", " + right, labels) if labels else "all"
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
            is_exact, by_amount = settings.exposure == "exact", weight == "amount"
            groups = compare(
                groups, is_exact=is_exact, by_amount=by_amount, confidence=settings.confidence
            )
            yield with_credibility(groups, settings.full_credibility_deaths, by_amount=by_amount)


def _band_number(column: str, edges: Sequence[int]) -> str:
    return " + ".join(f"cast({column} >= {edge} as integer)" for edge in edges)


def _labels(keys: "pd.Series[int]", edges: Sequence[int] | None) -> "pd.Series[str]":
    labels = keys.map(dict(enumerate(band_labels(edges)))) if edges else keys.convert_dtypes()
    return labels.astype("str").fillna("(blank)")


def _verdict(overalls: dict[str, "pd.Series[float]"], confidence: float) -> str:
    (table, overall), *others = overalls.items()
    ratios = "".join(f" On {name} it is {other['ratio']:.1%}." for name, other in others)
    if overall["p_value"] >= 1 - confidence:
        reading = "a difference that chance could explain"
    else:
        reading = f"{'more' if overall['ratio'] > 1 else 'fewer'} than chance would explain"
    return (
        f"There {'was' if overall['actual'] == 1 else 'were'} "
        f"{counted(overall['actual'], 'death')} against {overall['expected']:,.1f} expected "
        f"on {table}: {overall['ratio']:.1%} ({confidence * 100:g}% interval "
        f"{overall['ratio_lower']:.1%} to {overall['ratio_upper']:.1%}, z = {overall['z']:.2f}), "
        f"{reading}.{ratios}"
    )
