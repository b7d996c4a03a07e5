"""Every graduation of the observed rates, each offered to the bases as a life table."""

import pandas as pd

from claimlife.actuarial.graduation.fitted import FitError, Graduation, require_data
from claimlife.actuarial.graduation.law_fitting import fit_law
from claimlife.actuarial.graduation.table_multiple import fit_table_multiple
from claimlife.actuarial.graduation.whittaker import fit_whittaker_henderson
from claimlife.actuarial.mortality.experience import Experience
from claimlife.actuarial.mortality.life_table import LifeTable, kind_of
from claimlife.actuarial.mortality.study import FITS, PAPER_FIT
from claimlife.analyses.at_stake import resting_on
from claimlife.analyses.fitted_tables import fitted
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.mortality import experience_mart
from claimlife.analyses.results import Note, Results, Rows
from claimlife.errors import ClaimlifeError, NotEstimable, suggestion

# What a basis may call each fit. The paper's also has the short name.
FULL_NAMES = {fit: "fitted:{}:{}".format(*fit) for fit in FITS}
TABLE_NAMES = {"fitted": PAPER_FIT} | {name: fit for fit, name in FULL_NAMES.items()}
# Past this age few are left alive, so a formula that runs on from it has little effect.
WELL_OBSERVED_AGE = 75


def mortality_fits(inputs: Inputs) -> Results:
    settings, in_use = inputs.settings.mortality, _tables_in_use(inputs)
    data = experience_mart.by_age(inputs).with_at_least(settings.min_lives)
    try:
        require_data(data, 1, settings.min_deaths)
    except FitError as error:
        raise NotEstimable(f"No mortality curve is fitted: {error}.") from None
    standard = inputs.table(settings.tables[0])
    fits, failures = {}, {}
    for key in FITS:
        try:
            fits[key] = _fit(inputs, data, standard, *key)
        except FitError as error:
            failures[key] = str(error)
    yield from _results(inputs, fits, failures, standard)
    usable = {name: fits[key] for name, key in TABLE_NAMES.items() if key in fits}
    yield fitted(
        "fitted",
        (fit.life_table(standard, settings.blend_years, name) for name, fit in usable.items()),
    )
    for name, key in TABLE_NAMES.items():
        if key in fits:
            if name in in_use:
                yield from _caution(inputs, name, fits[key])
        elif name in in_use or name == "fitted":
            yield Note.warning(f'The mortality table "{name}" is not used: {failures[key]}.')
    if PAPER_FIT in fits:
        a, b, c = fits[PAPER_FIT].parameters["estimate"]
        yield Note.finding(
            f"The fitted force of mortality is {a:.4g} + {b:.4g} x {c:.4f}^age (Makeham). "
            + fits[PAPER_FIT].extension(standard.name, settings.blend_years)
        )


def _tables_in_use(inputs: Inputs) -> set[str]:
    """The fits that bases rest on. A mistyped one must not pass for a fit that failed."""
    uses = [use for use in inputs.fits_in_use if kind_of(use.fit) == "fitted"]
    for use in uses:
        if use.fit not in TABLE_NAMES:
            raise ClaimlifeError(
                f'claimlife.toml: basis "{use.basis}" uses table "{use.fit}", which is not '
                f"a fit. {suggestion(use.fit, TABLE_NAMES)}"
            )
    return {use.fit for use in uses}


def _fit(
    inputs: Inputs, data: Experience, standard: LifeTable, law: str, method: str
) -> Graduation:
    settings = inputs.settings.mortality
    if law == "whittaker_henderson":
        return fit_whittaker_henderson(data, settings.min_deaths)
    if law == "table_multiple":
        expected = experience_mart.expected_at(inputs, settings.tables[0], data.age)
        return fit_table_multiple(
            data, standard, expected, settings.min_deaths, unisex=settings.unisex
        )
    return fit_law(data, law, method, settings.min_deaths)


def _results(
    inputs: Inputs,
    fits: dict[tuple[str, str], Graduation],
    failures: dict[tuple[str, str], str],
    standard: LifeTable,
) -> Results:
    summaries, rates, parameters = [], [], []
    for (law, method), name in FULL_NAMES.items():
        fit = fits.get((law, method))
        row = {"law": law, "method": method, "life_table": name, "is_usable": fit is not None}
        if fit is None:
            summaries.append({**row, "reason": failures[law, method]})
            continue
        extension = fit.extension(standard.name, inputs.settings.mortality.blend_years)
        summaries.append({**row, **fit.summary, "extension": extension})
        rates.append(fit.rates.assign(law=law, method=method))
        estimates = fit.parameters.reset_index()
        parameters.append(estimates.assign(study="mortality", law=law, method=method))
    yield Rows("results.mortality_fits", pd.DataFrame(summaries))
    if fits:
        yield Rows("results.mortality_rates", pd.concat(rates))
        yield Rows("results.curve_parameters", pd.concat(parameters))


def _caution(inputs: Inputs, name: str, fit: Graduation) -> Results:
    """Say what should trouble someone who holds reserves on this fit."""
    amount = resting_on(inputs, "fitted")
    if inputs.settings.mortality.has_half_year_bias:
        yield Note.warning(
            f'The mortality table "{name}" is fitted to annual exposure with ages taken half a '
            "year too young, so it is about 4% too heavy and reserves on it are too low. "
            "Set [mortality] centre_ages = true.",
            amount,
        )
    if failed := fit.tests.failed():
        yield Note.warning(
            f'The mortality table "{name}" fails the {" and ".join(failed)} '
            f"test{'s' if len(failed) > 1 else ''} at 5%. Compare it with the others in "
            "results.mortality_fits.",
            amount,
        )
    last_age = fit.experience.age[-1]
    runs_on = fit.has_formula and not fit.base_table
    if runs_on and last_age < WELL_OBSERVED_AGE and inputs.settings.mortality.blend_years is None:
        yield Note.warning(
            f'The mortality table "{name}" has no data beyond age {last_age}, where its formula '
            "alone sets the reserves. To pass to a standard table, set [mortality] blend_years.",
            amount,
        )
