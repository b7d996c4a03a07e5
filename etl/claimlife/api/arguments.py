"""Checking what a caller passes, with errors in the words that the settings' have."""

from collections.abc import Mapping
from datetime import date, datetime
from os import PathLike, fspath

from pydantic import ValidationError

from claimlife.actuarial.mortality.life_table import LifeTable
from claimlife.errors import ClaimlifeError
from claimlife.settings import Settings
from claimlife.settings.basis import Basis
from claimlife.settings.loading import explain

_RATE = "Give the rate as interest=0.035."
_DATE = "An estimate is at the warehouse's date. For an earlier one, refresh with as_of first."
_CURES = {
    "as_of": _DATE,
    "basis": 'To start an estimate from another [[basis]], name it as base="NAME".',
    "discount": _RATE,
    "discount_rate": _RATE,
    "interest_rate": _RATE,
    "rate": _RATE,
    "valuation_date": _DATE,
}
_SECTIONS = ("unpaid", "valuation", "development")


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
        _check_key(key, value)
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


def _check_key(key: str, value: object) -> None:
    """The mistakes that only a caller can make, and that a settings file cannot."""
    if key in Basis.model_fields:
        if key in ("yield_curve", "remarriage") and not isinstance(value, str | PathLike | None):
            raise ClaimlifeError(
                f"{key} is the name of a file. Save the rates as CSV, and name it."
            )
        return
    sections = (name for name in _SECTIONS if key in dict(Settings.model_fields[name].default))
    if section := next(sections, None):
        raise ClaimlifeError(
            f'"{key}" is no key of a [[basis]]. Set it under [{section}] in claimlife.toml.'
        )
    if key in _CURES:
        raise ClaimlifeError(f'"{key}" is no key of a [[basis]]. {_CURES[key]}')
