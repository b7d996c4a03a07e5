"""A fitted model as text, from which it comes back to the last bit. Unpacking runs no code."""

import base64
import io
import json
import zlib
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from functools import cache
from typing import Any, TypeVar, cast, get_args, get_type_hints

import numpy as np

Model = TypeVar("Model")
_ARRAY = "npy"


def pack(model: object) -> str:
    """The model as text that `unpack` reads back exactly.

    `model` is a dataclass of numbers, text, arrays, mappings of those, and other such classes.

    >>> from claimlife.actuarial.unpaid.awards import AwardExperience
    >>> unpack(AwardExperience, pack(AwardExperience(np.array([0.25]), 1 / 3)))
    AwardExperience(closure_rates=array([0.25]), settlement_load=0.3333333333333333)
    """
    return json.dumps(model, default=_plain)


def unpack(kind: type[Model], text: str) -> Model:
    return cast(Model, _restored(kind, json.loads(text)))


def _plain(value: object) -> object:
    if isinstance(value, np.ndarray):
        np.save(buffer := io.BytesIO(), value, allow_pickle=False)
        return {_ARRAY: base64.b64encode(zlib.compress(buffer.getvalue(), 1)).decode()}
    if isinstance(value, np.generic):
        return value.item()
    if is_dataclass(value):
        return {field.name: getattr(value, field.name) for field in fields(value)}
    if isinstance(value, Mapping):
        return dict(value)
    raise TypeError(f"A {type(value).__name__} cannot be packed.")


def _restored(kind: Any, value: Any) -> Any:
    if isinstance(value, list):
        return tuple(value)
    if not isinstance(value, dict):
        return value
    if _ARRAY in value:
        content = zlib.decompress(base64.b64decode(value[_ARRAY]))
        return np.load(io.BytesIO(content), allow_pickle=False)
    for each in (kind, *get_args(kind)):
        if isinstance(each, type) and is_dataclass(each):
            kinds = _kinds_in(each)
            return each(**{name: _restored(kinds[name], part) for name, part in value.items()})
    return {name: _restored(None, part) for name, part in value.items()}


@cache
def _kinds_in(kind: Any) -> dict[str, Any]:
    return get_type_hints(kind)
