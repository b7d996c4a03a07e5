"""Every graduation of the observed rates, each offered to the bases as a life table."""

import pandas as pd

from claimlife.actuarial.experience import Experience
from claimlife.actuarial.graduation import FitError, Graduation, require_data
from claimlife.actuarial.law_fitting import fit_law
from claimlife.actuarial.life_table import LifeTable
from claimlife.actuarial.mortality_study import FITS, PAPER_FIT
from claimlife.actuarial.table_multiple import fit_table_multiple
from claimlife.actuarial.whittaker import fit_whittaker_henderson
from claimlife.analyses.at_stake import resting_on
from claimlife.analyses.context import Context, Unsupported
from claimlife.analyses.mortality import experience
from claimlife.errors import ClaimlifeError, suggestion
from claimlife.tables.naming import origins

# What a basis may call each fit. The paper's also has the short name.
FULL_NAMES = {fit: "fitted:{}:{}".format(*fit) for fit in FITS}
TABLE_NAMES = {"fitted": PAPER_FIT} | {name: fit for fit, name in FULL_NAMES.items()}
# Past this age few are left alive, so a formula that runs on from it has little effect.
WELL_OBSERVED_AGE = 75


def mortality_fits(context: Context) -> None:
    settings, in_use = context.settings.mortality, _tables_in_use(context)
    data = experience.by_age(context).with_at_least(settings.min_lives)
    try:
        require_data(data, 1, settings.min_deaths)
    except FitError as error:
        raise Unsupported(f"No mortality curve is fitted: {error}.") from None
    standard = context.table(settings.tables[0])
    fits, failures = {}, {}
    for key in FITS:
        try:
            fits[key] = _fit(context, data, standard, *key)
        except FitError as error:
            failures[key] = str(error)
    _write(context, fits, failures, standard)
    for name, key in TABLE_NAMES.items():
        if key in fits:
            context.fitted_tables[name] = fits[key].life_table(standard, settings.blend_years, name)
            if name in in_use:
                _caution(context, name, fits[key])
        elif name in in_use or name == "fitted":
            context.warn(f'The mortality table "{name}" is not used: {failures[key]}.')
    if PAPER_FIT in fits:
        a, b, c = fits[PAPER_FIT].parameters["estimate"]
        context.finding(
            f"The fitted force of mortality is {a:.4g} + {b:.4g} x {c:.4f}^age (Makeham). "
            + fits[PAPER_FIT].extension(standard.name, settings.blend_years)
        )


def _tables_in_use(context: Context) -> set[str]:
    """The fits that bases rest on. A mistyped one must not pass for a fit that failed."""
    in_use = set()
    for basis in context.settings.bases:
        named = filter(None, (basis.table, basis.spouse_table, basis.medical_table))
        for name in sorted(each for table in named for each in origins(table, context.settings)):
            if name in TABLE_NAMES:
                in_use.add(name)
            elif name.startswith("fitted:"):
                raise ClaimlifeError(
                    f'claimlife.toml: basis "{basis.name}" uses table "{name}", which is not '
                    f"a fit. {suggestion(name, TABLE_NAMES)}"
                )
    return in_use


def _fit(
    context: Context, data: Experience, standard: LifeTable, law: str, method: str
) -> Graduation:
    settings = context.settings.mortality
    if law == "whittaker_henderson":
        return fit_whittaker_henderson(data, settings.min_deaths)
    if law == "table_multiple":
        expected = experience.expected_at(context, settings.tables[0], data.age)
        return fit_table_multiple(
            data, standard, expected, settings.min_deaths, unisex=settings.unisex
        )
    return fit_law(data, law, method, settings.min_deaths)


def _write(
    context: Context,
    fits: dict[tuple[str, str], Graduation],
    failures: dict[tuple[str, str], str],
    standard: LifeTable,
) -> None:
    summaries, rates, parameters = [], [], []
    for (law, method), name in FULL_NAMES.items():
        fit = fits.get((law, method))
        row = {"law": law, "method": method, "life_table": name, "is_usable": fit is not None}
        if fit is None:
            summaries.append({**row, "reason": failures[law, method]})
            continue
        extension = fit.extension(standard.name, context.settings.mortality.blend_years)
        summaries.append({**row, **fit.summary, "extension": extension})
        rates.append(fit.rates.assign(law=law, method=method))
        estimates = fit.parameters.reset_index()
        parameters.append(estimates.assign(study="mortality", law=law, method=method))
    context.write("results.mortality_fits", pd.DataFrame(summaries))
    if fits:
        context.write("results.mortality_rates", pd.concat(rates))
        context.write("results.curve_parameters", pd.concat(parameters))


def _caution(context: Context, name: str, fit: Graduation) -> None:
    """Say what should trouble someone who holds reserves on this fit."""
    amount = resting_on(context, "fitted")
    if context.settings.mortality.has_half_year_bias:
        context.warn(
            f'The mortality table "{name}" is fitted to annual exposure with ages taken half a '
            "year too young, so it is about 4% too heavy and reserves on it are too low. "
            "Set [mortality] centre_ages = true.",
            amount,
        )
    if failed := fit.tests.failed():
        context.warn(
            f'The mortality table "{name}" fails the {" and ".join(failed)} '
            f"test{'s' if len(failed) > 1 else ''} at 5%. Compare it with the others in "
            "results.mortality_fits.",
            amount,
        )
    last_age = fit.experience.age[-1]
    runs_on = fit.has_formula and not fit.base_table
    if runs_on and last_age < WELL_OBSERVED_AGE and context.settings.mortality.blend_years is None:
        context.warn(
            f'The mortality table "{name}" has no data beyond age {last_age}, where its formula '
            "alone sets the reserves. To pass to a standard table, set [mortality] blend_years.",
            amount,
        )
