"""Checking what a caller passes, with errors in the words that the settings' have."""

from collections.abc import Mapping
from datetime import date, datetime
from os import PathLike, fspath

from pydantic import ValidationError

from claimlife.actuarial.life_table import LifeTable
from claimlife.errors import ClaimlifeError
from claimlife.settings.basis import Basis
from claimlife.settings.loading import explain


def as_date(name: str, given: object) -> date:
    try:
        return datetime.fromisoformat(str(given)).date()
    except ValueError:
        raise ClaimlifeError(
            f'{name} is {given!r}. Give a date, or text such as "2024-12-31".'
        ) from None


def changed_basis(basis: Basis, keys: Mapping[str, object]) -> tuple[Basis, dict[str, LifeTable]]:
    """The basis with those keys, and by name each life table that was given as an object."""
    values, tables = dict(keys), {}
    for key, value in keys.items():
        if isinstance(value, LifeTable):
            values[key] = name = f"{value.name} (given as {key})"
            tables[name] = value
        elif isinstance(value, PathLike):
            values[key] = fspath(value)
    try:
        return basis.changed(**values), tables
    except ValidationError as error:
        problems = (explain(problem, Basis) for problem in error.errors())
        raise ClaimlifeError("\n".join(dict.fromkeys(problems))) from None
