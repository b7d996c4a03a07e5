"""Every graduation of the observed rates, each offered to the bases as a life table."""

import pandas as pd

from claimlife.actuarial.graduation import FitError, Graduation, require_data
from claimlife.actuarial.law_fitting import fit_law
from claimlife.analyses.context import Context, Unsupported
from claimlife.analyses.mortality import experience

PAPER_FIT = ("makeham", "weighted_least_squares")
FITS = (PAPER_FIT, ("makeham", "unweighted_least_squares"))


def mortality_fits(context: Context) -> None:
    settings = context.settings.mortality
    data = experience.by_age(context).with_at_least(settings.min_lives)
    try:
        require_data(data, 1, settings.min_deaths)
    except FitError as error:
        raise Unsupported(f"No mortality curve is fitted: {error}.") from None
    for law, method in FITS:
        try:
            fit = fit_law(data, law, method, settings.min_deaths)
        except FitError as error:
            _record_failure(context, law, method, str(error))
        else:
            _record(context, fit)


def _names(law: str, method: str) -> list[str]:
    """What a basis may call this fit, the full name first."""
    return [f"fitted:{law}:{method}", *(["fitted"] if (law, method) == PAPER_FIT else [])]


def _record(context: Context, fit: Graduation) -> None:
    settings, names = context.settings.mortality, _names(fit.law, fit.method)
    standard = context.table(settings.tables[0])
    tables = {name: fit.life_table(standard, settings.blend_years, name) for name in names}
    key = {"law": fit.law, "method": fit.method}
    extension = fit.extension(standard.name, settings.blend_years)
    summary = {
        **key,
        "life_table": names[0],
        "is_usable": True,
        "first_age": fit.experience.age[0],
        "last_age": fit.experience.age[-1],
        "r_squared_centred": fit.r_squared(centred=True),
        "r_squared_uncentred": fit.r_squared(centred=False),
        "extension": extension,
    }
    context.write("results.mortality_fits", pd.DataFrame([summary]))
    context.write("results.mortality_rates", fit.rates.assign(**key))
    parameters = fit.parameters.reset_index().assign(study="mortality", **key)
    context.write("results.curve_parameters", parameters)
    context.fitted_tables.update(tables)
    if "fitted" in names:
        a, b, c = fit.parameters["estimate"]
        context.finding(
            f"The fitted force of mortality is {a:.4g} + {b:.4g} x {c:.4f}^age (Makeham). "
            + extension
        )


def _record_failure(context: Context, law: str, method: str, reason: str) -> None:
    names = _names(law, method)
    row = {"law": law, "method": method, "life_table": names[0], "is_usable": False}
    context.write("results.mortality_fits", pd.DataFrame([{**row, "reason": reason}]))
    if "fitted" in names or any(basis.table in names for basis in context.settings.bases):
        context.warn(f'The mortality table "{names[-1]}" is not used: {reason}.')
