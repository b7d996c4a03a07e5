"""A SQL warehouse and ETL pipeline for workers' compensation actuaries.

The names in `__all__` are public and keep working. Everything else may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from claimlife.actuarial.development.develop import develop
    from claimlife.actuarial.graduation.fitted import FitError, Graduation
    from claimlife.actuarial.mortality.life_table import LifeTable
    from claimlife.actuarial.mortality.study import actual_against_expected, graduate
    from claimlife.api.connecting import connect
    from claimlife.api.estimating import estimate
    from claimlife.api.refreshing import refresh
    from claimlife.api.valuing import value
    from claimlife.errors import ClaimlifeError
    from claimlife.tables import standard_table

__version__ = "1.1.0"

__all__ = [
    "ClaimlifeError",
    "FitError",
    "Graduation",
    "LifeTable",
    "actual_against_expected",
    "connect",
    "develop",
    "estimate",
    "graduate",
    "refresh",
    "standard_table",
    "value",
]

_HOMES = {
    "ClaimlifeError": "errors",
    "FitError": "actuarial.graduation.fitted",
    "Graduation": "actuarial.graduation.fitted",
    "LifeTable": "actuarial.mortality.life_table",
    "actual_against_expected": "actuarial.mortality.study",
    "connect": "api.connecting",
    "develop": "actuarial.development.develop",
    "estimate": "api.estimating",
    "graduate": "actuarial.mortality.study",
    "refresh": "api.refreshing",
    "standard_table": "tables",
    "value": "api.valuing",
}


def __getattr__(name: str) -> object:
    """Import a name when it is first used, so that the command starts without pandas."""
    if name not in _HOMES:
        raise AttributeError(f"module 'claimlife' has no attribute {name!r}")
    return getattr(import_module(f"claimlife.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    """The public names, for completion, though none may have been imported yet."""
    return [*__all__, "__version__"]
