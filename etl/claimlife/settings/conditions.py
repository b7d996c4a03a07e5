"""The `where` of a segment: which claims it is for."""

from collections.abc import Collection, Mapping
from typing import Annotated, Any

from pydantic import AfterValidator

from claimlife.errors import suggestion
from claimlife.settings.base import slug
from claimlife.settings.claim_columns import CODE_VALUES

FACTS = (
    *("benefit_type", "state", "source", "carrier", "sex", "injury_year"),
    *("injury_kind", "occupation", "body_part", "cause", "nature"),
)
"""What a segment may choose by, besides the attributes."""

FIRST_YEAR, LAST_YEAR = 1900, 2200
_YEARS = "Write injury_year = 2015, or [2015, 2016], or { from = 2005, to = 2015 }."


def plain(value: object) -> str:
    """A value as it is compared."""
    return str(value).strip().lower()


def in_words(where: Mapping[str, Any]) -> str:
    """
    >>> in_words({"state": ["NY", "NJ"], "injury_year": {"from": 2005}})
    'state NY or NJ, injury year from 2005'
    """

    def wanted(given: Any) -> str:
        if isinstance(given, dict):
            return " ".join(f"{end} {given[end]}" for end in ("from", "to") if end in given)
        return " or ".join(map(str, given))

    return ", ".join(f"{key} {wanted(given)}".replace("_", " ") for key, given in where.items())


def check_names(
    where: Mapping[str, Any], attributes: Collection[str], sources: Collection[str]
) -> None:
    place = f"the segment for {in_words(where)}"
    for key in where:
        if key not in (known := [*FACTS, *attributes]):
            raise ValueError(
                f'{place} cannot choose by "{key}". {suggestion(key, known)} A further column must'
                " be among its source's attributes."
            )
    for name in where.get("source", ()) if sources else ():
        if plain(name) not in map(plain, sources):
            raise ValueError(f"{place} names no source. {suggestion(name, sources)}")


def _checked(where: dict[str, Any]) -> dict[str, Any]:
    """Each key with a list of values, or for injury_year perhaps a range."""
    if not where:
        raise ValueError('it is empty. Say which claims, as in where = { state = "NY" }.')
    checked = {
        slug(key): _years(given) if slug(key) == "injury_year" else _values(slug(key), given)
        for key, given in where.items()
    }
    if len(checked) < len(where):
        raise ValueError("it names one column twice. Put the values in one list.")
    return checked


def _values(key: str, given: object) -> list[str]:
    values = list(given) if isinstance(given, list | tuple) else [given]
    if not values or not all(isinstance(value, str | int) and plain(value) for value in values):
        raise ValueError(f"{key} needs a value in quotes, or a list of them.")
    known = CODE_VALUES[key] if key in FACTS and key in CODE_VALUES else None
    for value in values:
        if known and plain(value) not in map(plain, known):
            raise ValueError(f'{key} cannot be "{value}". {suggestion(str(value), known)}')
    return [str(value) for value in values]


def _years(given: Any) -> list[int] | dict[str, int]:
    is_range = isinstance(given, dict)
    years = list(given.values() if is_range else given if isinstance(given, list) else [given])
    if not years or not all(
        isinstance(year, int) and FIRST_YEAR <= year <= LAST_YEAR for year in years
    ):
        raise ValueError(_YEARS)
    if is_range and (
        set(given) - {"from", "to"} or given.get("from", 0) > given.get("to", LAST_YEAR)
    ):
        raise ValueError(_YEARS)
    return dict(given) if is_range else years


Conditions = Annotated[dict[str, Any], AfterValidator(_checked)]
