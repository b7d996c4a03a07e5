"""The Cox model's terms and strata: from the settings, or from what the data has."""

from dataclasses import dataclass, replace
from typing import Self

from claimlife.actuarial.survival.formula import (
    FormulaError,
    Term,
    Variable,
    parse_formula,
    parse_variable,
)
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.termination.cohort import NUMBERS, coverage, factors
from claimlife.errors import ClaimlifeError, suggestion
from claimlife.settings import Settings
from claimlife.settings.base import slug

SEX = Variable("sex")
# The default model's covariates, each with the share of claims for which it must be known. A claim
# that lacks a number has no forecast, while sex is imputed and a blank description is a level.
CANDIDATES = {
    Variable("age_at_injury"): 0.9,
    SEX: 0.5,
    Variable("years_employed"): 0.9,
    Variable("injury_kind"): 0.9,
    Variable("entity_group", "regroup"): 0.5,
    Variable("body_part_code", "regroup"): 0.5,
    Variable("cause_group", "regroup"): 0.5,
}


@dataclass(frozen=True)
class Specification:
    terms: tuple[Term, ...]
    strata: tuple[Variable, ...]

    @property
    def variables(self) -> tuple[Variable, ...]:
        used = (variable for term in (*self.terms, self.strata) for variable in term)
        return tuple(dict.fromkeys(used))

    @property
    def term_names(self) -> list[tuple[str, ...]]:
        return [tuple(map(str, term)) for term in self.terms]

    @property
    def strata_names(self) -> tuple[str, ...]:
        return tuple(map(str, self.strata))

    @property
    def formula(self) -> str:
        return " + ".join(":".join(term) for term in self.term_names) or "1"

    def without(self, column: str) -> Self:
        return replace(
            self,
            terms=tuple(term for term in self.terms if all(v.column != column for v in term)),
            strata=tuple(variable for variable in self.strata if variable.column != column),
        )


def given_specification(settings: Settings) -> Specification:
    """What the settings say, checked. It has no terms if they give no formula."""
    study, key = settings.termination, "formula"
    try:
        terms = parse_formula("1" if study.formula is None else study.formula)
        for term in terms:
            _check(term, settings)
        key = "strata"
        strata = tuple(parse_variable(text if "(" in text else slug(text)) for text in study.strata)
        _check(strata, settings)
    except FormulaError as error:
        raise ClaimlifeError(
            f"claimlife.toml, [termination] {key}: {error}\nJoin columns with +, * and :, as in "
            'formula = "age_at_injury * sex + regroup(entity_group)", and list strata by name.'
        ) from None
    return Specification(terms, tuple(dict.fromkeys(strata)))


def specification(inputs: Inputs) -> Specification:
    given = given_specification(inputs.settings)
    if inputs.settings.termination.formula is not None:
        return given
    known = coverage(inputs, [*(variable.column for variable in CANDIDATES), "disability"])
    stratified = {variable.column for variable in given.strata}
    terms: list[Term] = [
        (variable,)
        for variable, needed in CANDIDATES.items()
        if known[variable.column].varies
        and known[variable.column].share_known >= needed
        and variable.column not in stratified
    ]
    age = Variable("age_at_injury")
    if (age,) in terms and (SEX,) in terms:
        terms.append((age, SEX))
    # Total and partial disabilities end on different scales of time, which no one ratio describes.
    by_disability = known["disability"].varies and "disability" not in stratified
    return Specification(tuple(terms), given.strata + (Variable("disability"),) * by_disability)


def _check(variables: tuple[Variable, ...], settings: Settings) -> None:
    columns = NUMBERS + factors(settings)
    for variable in variables:
        if variable.column not in columns:
            hint = suggestion(variable.column, columns)
            raise FormulaError(f'"{variable.column}" is not a covariate or an attribute. {hint}')
        if variable.function == "regroup" and variable.column in NUMBERS:
            raise FormulaError(f"{variable} needs a factor, and {variable.column} is a number.")
