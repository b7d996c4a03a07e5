"""Kaplan-Meier curves, medians and log-rank tests, overall and by each factor."""

from dataclasses import replace

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import BoolArray
from claimlife.actuarial.calendar_time import DAYS_PER_YEAR
from claimlife.actuarial.mortality.actual_expected import band_labels
from claimlife.actuarial.survival.kaplan_meier import cumulative_incidence, log_rank, median_days
from claimlife.actuarial.survival.library import kaplan_meier
from claimlife.actuarial.survival.spells import RiskTable, Spells, rows_by_level
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.results import Note, Results, ResultsThen, Rows
from claimlife.analyses.termination.cohort import (
    BLANK,
    coverage,
    factors,
    read_claims,
    require_terminations,
    with_blanks,
)

MAX_LEVELS = 100
AGE_BANDS = (30, 40, 50, 60)
# The share of the claims that must be affected before a weakness of the data is worth a warning.
NOTABLE_SHARE = 0.1

Tallies = dict[str, RiskTable]
"""A group's risk table for terminations by any cause, by death and for other reasons."""


def draw_survival_curves(inputs: Inputs) -> Results:
    require_terminations(inputs)
    known = coverage(inputs, ["age_at_injury", *factors(inputs.settings)])
    varying = [column for column, filled in known.items() if filled.varies]
    claims = read_claims(inputs, ["exit_cause", *varying], "where is_observed")
    spells, died = Spells.of(claims), (claims["exit_cause"] == "death").to_numpy()

    overall = _tally(spells, died)
    curve, medians = yield from _curves("all", {"all": overall})
    yield from _summarise(curve, medians)
    for column in varying:
        variable, factor = _factor(claims.pop(column))
        rows = rows_by_level(factor.codes.astype(np.int64))
        if len(rows) > MAX_LEVELS:
            yield Note.warning(
                f"{variable} has {len(rows):,} levels, more than {MAX_LEVELS}, so it has no "
                "survival curves. regroup() in the formula can still use it."
            )
            continue
        levels = {
            factor.categories[code]: _tally(spells[each], died[each]) for code, each in rows.items()
        }
        yield from _curves(variable, levels)
        levels.pop(BLANK, None)
        competing = all(table.terminations.any() for table in overall.values())
        if len(levels) > 1:
            yield from _log_rank_tests(variable, levels, list(overall) if competing else ["any"])
    yield from _warn_of_weak_data(inputs)


def _factor(column: pd.Series) -> tuple[str, pd.Categorical]:
    if column.name != "age_at_injury":
        return str(column.name), with_blanks(column)
    bands = pd.cut(
        column, [-np.inf, *AGE_BANDS, np.inf], right=False, labels=band_labels(AGE_BANDS)
    )
    return "age_at_injury_band", with_blanks(bands)


def _tally(spells: Spells, died: BoolArray) -> Tallies:
    table = RiskTable.of(spells)
    deaths = np.bincount(spells.exit[died], minlength=len(table.exits))
    return {
        "any": table,
        "death": replace(table, terminations=deaths),
        "other": replace(table, terminations=table.terminations - deaths),
    }


def _curves(
    variable: str, levels: dict[str, Tallies]
) -> ResultsThen[tuple[pd.DataFrame, pd.DataFrame]]:
    curves = {level: _curve(tallies) for level, tallies in levels.items()}
    medians = pd.DataFrame(
        {
            "variable": variable,
            "level": level,
            "claims": curve["terminations"].sum() + curve["censored"].sum(),
            "terminations": curve["terminations"].sum(),
            "median_days": median_days(curve),
            "median_lower": median_days(curve, "survival_lower"),
            "median_upper": median_days(curve, "survival_upper"),
        }
        for level, curve in curves.items()
    )
    points = pd.concat(c.assign(variable=variable, level=level) for level, c in curves.items())
    yield Rows("results.survival_curves", points)
    yield Rows("results.survival_medians", medians)
    return points, medians


def _curve(tallies: Tallies) -> pd.DataFrame:
    curve = kaplan_meier(tallies["any"])
    deaths, closures = (tallies[cause].terminations[curve["days"]] for cause in ("death", "other"))
    death, closure = cumulative_incidence(curve, deaths), cumulative_incidence(curve, closures)
    return curve.assign(
        deaths=deaths,
        death_incidence=death[0],
        death_std_error=death[1],
        closure_incidence=closure[0],
        closure_std_error=closure[1],
    )


def _log_rank_tests(variable: str, levels: dict[str, Tallies], causes: list[str]) -> Results:
    tests = {cause: log_rank([tallies[cause] for tallies in levels.values()]) for cause in causes}
    rows = ({"variable": variable, "exit_cause": c, **test.row} for c, test in tests.items())
    yield Rows("results.log_rank_tests", pd.DataFrame(rows))


def _summarise(curve: pd.DataFrame, medians: pd.DataFrame) -> Results:
    overall = medians.iloc[0]
    counts = (
        f"{overall['terminations']:,} of the {overall['claims']:,} claims in the termination study "
        "have ended"
    )
    was_open = curve["survival"].shift(fill_value=1) >= NOTABLE_SHARE
    emptied = curve[(curve["survival"] == 0) & was_open & (curve["days"] < curve["days"].max())]
    if len(emptied):
        yield Note.warning(
            f"The survival curve falls to 0 on day {emptied['days'].iloc[0]:,}, when the only "
            f"{emptied['at_risk'].iloc[0]:,} at risk ended, though more claims entered later. "
            "Do not rely on it or its median; the Cox model and the forecasts are not affected."
        )
    elif np.isnan(days := overall["median_days"]):
        yield Note.finding(
            f"{counts}; {curve['survival'].iloc[-1]:.0%} are estimated to be still open after "
            f"{_duration(curve['days'].iloc[-1])}, so the median is not yet known."
        )
    else:
        yield Note.finding(
            f"{counts}; half are estimated to end within {_duration(days)} of injury."
        )


def _duration(days: float) -> str:
    return f"{days / DAYS_PER_YEAR:.1f} years" if days > 730 else f"{days:,.0f} days"


def _warn_of_weak_data(inputs: Inputs) -> Results:
    undated, first_entry = inputs.read(
        """
        select avg(is_exit_date_estimated::integer) filter (is_terminated), min(entry_days)
        from marts.fct_claim_durations where is_observed
        """
    ).iloc[0]
    if undated > 0.5:
        yield Note.warning(
            f"{undated:.0%} of the claims that ended have no date for it, and are taken to end "
            "midway between evaluations."
        )
    if first_entry > DAYS_PER_YEAR:
        yield Note.warning(
            f"No claim was observed in its first {_duration(first_entry)}, so the survival curves "
            "and medians describe claims that last at least that long."
        )
    unmatched = inputs.read(
        """
        select variable, sum(claims) filter (not is_matched) / sum(claims) as share
        from marts.keyword_matches group by variable order by variable
        """
    ).query(f"share >= {NOTABLE_SHARE}")
    for variable, share in zip(unmatched["variable"], unmatched["share"], strict=True):
        yield Note.warning(
            f"The {variable} of {share:.0%} of claims that give one matches no keyword. See "
            "marts.keyword_matches, and add a map under [termination.keywords]."
        )
