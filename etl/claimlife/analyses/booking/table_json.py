"""A life table as plain JSON, from which it comes back to the last bit."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from claimlife.actuarial.arrays import FloatArray
from claimlife.actuarial.mortality.improvement import Improvement
from claimlife.actuarial.mortality.life_table import LifeTable, Origin

_FACTS = ("source", "closing_rule", "all_cause", "first_age", "last_age", "steps_per_year")
_SCALE = ("first_age", "first_year", "base_year")


def described(table: LifeTable) -> dict[str, Any]:
    scale = table.improvement
    return {
        **{name: np.asarray(getattr(table, name)).item() for name in _FACTS},
        "origin": table.origin.kind,
        "q": _lists(table.rates),
        "force": _lists(table.force),
        "male_share": None if table.male_share is None else table.male_share.tolist(),
        "improvement": scale
        and {"rates": _lists(scale.rates), **{name: int(getattr(scale, name)) for name in _SCALE}},
    }


def restored(name: str, given: Mapping[str, Any]) -> LifeTable:
    scale, share = given["improvement"], given["male_share"]
    return LifeTable(
        name,
        force=_arrays(given["force"]),
        rates=_arrays(given["q"]),
        male_share=None if share is None else np.array(share),
        improvement=scale and Improvement(_arrays(scale["rates"]), *(scale[key] for key in _SCALE)),
        origin=Origin(given["origin"]),
        **{fact: given[fact] for fact in _FACTS},
    )


def _lists(by_sex: Mapping[str, FloatArray]) -> dict[str, Any]:
    return {sex: values.tolist() for sex, values in by_sex.items()}


def _arrays(by_sex: Mapping[str, Any]) -> dict[str, FloatArray]:
    return {sex: np.array(values, dtype=float) for sex, values in by_sex.items()}
