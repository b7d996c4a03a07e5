"""What every section of claimlife.toml shares."""

import re
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Annotated, Any, Self, cast

from pydantic import AfterValidator, BaseModel, ConfigDict

from claimlife.errors import Undeclared


class Section(BaseModel):
    """A part of the settings. An unknown key is an error, never ignored."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @property
    def input_files(self) -> list[str]:
        """Every setting's value that may name a file, claim files aside."""
        return sorted({name for _, name in named_files(self)})

    def only(self, names: Iterable[str]) -> Self:
        """A copy in which reading any other setting is an error.

        A name is dotted, with a number for one of several sections or * for each: "bases.0.table".
        """
        return cast(Self, _only(self, [name.split(".") for name in names]))

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> object:
            if name in type(self).model_fields:
                raise Undeclared(f"The setting {type(self).__name__}.{name}")
            return super().__getattr__(name)


def named_files(part: object, setting: str = "") -> Iterator[tuple[str, str]]:
    """Each name in a part of the settings that may be a file's, after the key that gives it."""
    if isinstance(part, FileName):
        yield setting, str(part)
    elif isinstance(part, BaseModel):
        for key, value in vars(part).items():
            yield from named_files(value, key)
    elif isinstance(part, dict | tuple | list):
        for value in part.values() if isinstance(part, dict) else part:
            yield from named_files(value, setting)


def _only(value: Any, paths: list[list[str]]) -> Any:
    if [] in paths:
        return value
    parts = dict(enumerate(value)) if isinstance(value, tuple) else vars(value)
    kept = {
        name: _only(part, rest)
        for name, part in parts.items()
        if (rest := [path[1:] for path in paths if path[0] in (str(name), "*")])
    }
    if isinstance(value, tuple):
        return tuple(kept.values())
    copy = value.model_copy()
    copy.model_fields_set.intersection_update(kept)
    vars(copy).clear()
    vars(copy).update(kept)
    return copy


class FileName(str):
    """Marks a setting that may name a file, so that a refresh notices when the file changes."""


InputFile = Annotated[str, AfterValidator(FileName)]


def slug(name: str) -> str:
    """`name` in lower snake case, safe as part of a column's name."""
    return re.sub(r"[^a-z0-9]+", "_", name.lower()).strip("_")
