"""Every analysis, in order, with what it rests on and what it gives."""

from claimlife.analyses import expected_rates, links, quality, readings
from claimlife.analyses.analysis import Analysis, DatedPart, Part
from claimlife.analyses.booking import restating
from claimlife.analyses.booking.keeping import NOT_KEPT
from claimlife.analyses.booking.opening import HISTORY
from claimlife.analyses.booking.register import keep_and_list, list_earlier
from claimlife.analyses.booking.revaluing import has_opening_assumptions
from claimlife.analyses.booking.roll_forward import roll_estimate_forward
from claimlife.analyses.cover.spreads import learn_spreads
from claimlife.analyses.development.method_comparison import compare_with_triangles
from claimlife.analyses.development.whole_range import range_of_estimate
from claimlife.analyses.mortality.biases import warn_of_biases
from claimlife.analyses.mortality.graduations import mortality_fits
from claimlife.analyses.mortality.rule_sensitivity import vary_cleaning_rules
from claimlife.analyses.mortality.table_comparison import actual_against_expected
from claimlife.analyses.reopening.economy import correlate_with_economy
from claimlife.analyses.reopening.reserve import reserve_for_reopenings
from claimlife.analyses.review import exceptions, pairs
from claimlife.analyses.tables.tables_used import record_tables
from claimlife.analyses.termination import rates, staging
from claimlife.analyses.termination.cox_study import regress_and_forecast
from claimlife.analyses.termination.duration_curves import draw_survival_curves
from claimlife.analyses.unpaid import steps
from claimlife.analyses.unpaid.continuity import check_continuity
from claimlife.analyses.unpaid.run_off_fits import fit_run_offs
from claimlife.analyses.unpaid.sensitivity import vary_assumptions
from claimlife.analyses.unpaid.undiscounted import UNDISCOUNTED
from claimlife.analyses.valuation.basis_checks import check_bases
from claimlife.analyses.valuation.reserve_backtest import backtest
from claimlife.analyses.valuation.reserve_movement import roll_forward
from claimlife.analyses.valuation.reserves import value_claims
from claimlife.analyses.valuation.valuation_notes import comment_on_valuation
from claimlife.settings import Settings
from claimlife.settings.basis import Basis

FITTED_BY = {"fitted": "mortality_fits", "termination": "termination_table", "cox": "cox"}
"""The analysis that fits each kind of table. Any whose settings name such a table is after it."""

# The settings behind a valuation for life, whatever its basis; and those behind each claim's
# estimate, and the whole estimate.
LIFETIME = ("valuation.adjustments", "termination.table", "sources")
BY_CLAIM = (*LIFETIME, "valuation.survivors", "unpaid", "overrides", "mortality.tables")
ESTIMATE = (*BY_CLAIM, "bases.0", "development", "valuation.retentions")
ESTIMATE_AFTER = ("run_off", "spreads", "reopening")

# What decides the opening, and whether its files are read as they were.
_OPENING = ("valuation.roll_forward_from", "sources", "year_end_month", "mortality.year_end_month")
_BASES_TABLES = tuple(
    f"bases.*.{key}" for key in ("table", "spouse_table", "medical_table", "segment")
)
_RUN_OFF = tuple(
    f"unpaid.{key}" for key in ("for_life", "history_years", "tail_factor", "reserve_changes")
)
_SIMULATION = ("valuation.max_simulated_claims", "valuation.seed")
_VALUATION = (*LIFETIME, *_SIMULATION, "bases", "valuation.trials")
_BASIS_LESS_INTEREST = tuple(
    f"bases.0.{key}" for key in Basis.model_fields if key not in steps.NO_INTEREST
)


def _results(names: str) -> tuple[str, ...]:
    return tuple(f"results.{name}" for name in names.split())


def _valuations(*, is_earlier: bool) -> tuple[DatedPart, ...]:
    return tuple(DatedPart(t, is_earlier) for t in _results("valuation_claims valuation_years"))


def _parameters(study: str) -> Part:
    return Part("results.curve_parameters", "study", study)


ANALYSES = (
    Analysis(
        "book_links",
        links.stage_books,
        gives=("raw.ended_sources", "raw.book_links"),
        settings=("sources",),
        feeds_models=True,
    ),
    Analysis(
        "claim_links",
        links.stage_claims,
        gives=("raw.claim_links", "raw.later_links"),
        settings=("sources",),
        after=("book_links",),
        feeds_models=True,
    ),
    Analysis(
        "expected_rates",
        expected_rates.stage,
        gives=("raw.expected_rates",),
        settings=tuple(
            f"mortality.{key}" for key in ("tables", "unisex", "exposure", "centre_ages")
        ),
        feeds_models=True,
    ),
    Analysis(
        "termination_inputs",
        staging.stage,
        gives=("raw.termination_table_rates", "raw.keywords"),
        settings=("termination.table", "termination.keywords"),
        feeds_models=True,
    ),
    Analysis("quality", quality.describe_quality),
    Analysis("readings", readings.pass_on_readings),
    Analysis("biases", warn_of_biases, settings=("mortality",), sees_fits_in_use=True),
    Analysis(
        "actual_expected",
        actual_against_expected,
        gives=_results("actual_expected"),
        settings=("mortality", "sources"),
        sees_fits_in_use=True,
    ),
    Analysis(
        "mortality_fits",
        mortality_fits,
        gives=(
            *_results("mortality_fits mortality_rates"),
            _parameters("mortality"),
            "raw.mortality_tables",
        ),
        settings=("mortality",),
        sees_fits_in_use=True,
    ),
    Analysis(
        "survival_curves",
        draw_survival_curves,
        gives=_results("survival_curves survival_medians log_rank_tests"),
        settings=("termination.cohort", "sources"),
    ),
    Analysis(
        "termination_table",
        rates.fit_termination_table,
        gives=("results.termination_fits", _parameters("termination"), "raw.termination_tables"),
        settings=("termination.cohort", "termination.estimator", "termination.table"),
        sees_fits_in_use=True,
    ),
    Analysis(
        "termination_rates",
        rates.compare_with_life_table,
        gives=_results("termination_rates termination_tests"),
        settings=("termination.cohort", "termination.estimator", "termination.table"),
        after=("termination_table",),
    ),
    Analysis(
        "cox",
        regress_and_forecast,
        gives=_results(
            "cox_models cox_coefficients cox_tests cox_baselines cox_calibration cox_exclusions "
            "cox_residuals cox_diagnostics cox_outliers level_groups imputed_sex claim_forecasts"
        ),
        settings=("termination", "sources"),
    ),
    Analysis("bases", check_bases, gives=_results("yield_curves"), settings=("bases", "sources")),
    Analysis(
        "valuation",
        value_claims,
        gives=_results(
            "claim_reserves reserve_parts unvalued_claims reserve_totals basis_totals cash_flows "
            "medical_differences reserve_ranges valuations"
        ),
        settings=(*_VALUATION, "valuation.retentions"),
        history=("valuations",),
    ),
    Analysis("valuation_notes", comment_on_valuation, settings=("bases",), after=("valuation",)),
    Analysis(
        "roll_forward",
        roll_forward,
        gives=_results("roll_forward"),
        settings=(*LIFETIME, "bases", "valuation.roll_forward_from"),
        after=("valuation",),
        history=HISTORY,
        looks_back=True,
    ),
    Analysis(
        "backtest",
        backtest,
        gives=_results("backtest"),
        settings=(*LIFETIME, "bases", "valuation.backtest_from", "reopening"),
    ),
    Analysis(
        "reopening",
        reserve_for_reopenings,
        gives=(
            *_results("reopening_pattern reopening_costs reopening_runoff reopening_reserve"),
            _parameters("reopening"),
        ),
        settings=("reopening",),
    ),
    Analysis(
        "economy",
        correlate_with_economy,
        gives=_results("reopening_correlation"),
        settings=("reopening.economic_series",),
    ),
    Analysis(
        "run_off",
        fit_run_offs,
        gives=("raw.run_off_fits",),
        only_saves_time=True,
        settings=(*_RUN_OFF, "sources", "unpaid.backtest"),
    ),
    Analysis(
        "continuity",
        check_continuity,
        settings=(*_RUN_OFF, "sources"),
        after=("run_off",),
    ),
    Analysis(
        "spreads",
        learn_spreads,
        gives=("raw.spreads",),
        settings=("unpaid", "sources", "valuation.retentions", "bases.0.retention"),
        after=("run_off",),
        only_saves_time=True,
    ),
    Analysis(
        "estimate",
        steps.estimate_unpaid,
        gives=(
            *_results("unpaid_claims unpaid_by_year unpaid_payments unpaid_overrides"),
            *_results("unpaid_development unpaid_annuities occurrences retentions excess_spreads"),
            *("raw.excess_growth", UNDISCOUNTED),
        ),
        settings=ESTIMATE,
        after=ESTIMATE_AFTER,
    ),
    Analysis(
        "sensitivity",
        vary_assumptions,
        gives=_results("unpaid_sensitivity"),
        settings=ESTIMATE,
        after=(*ESTIMATE_AFTER, "estimate"),
    ),
    Analysis(
        "bridge",
        steps.summarise,
        gives=_results("unpaid_bridge"),
        settings=("sources", "bases.0"),
        after=("estimate",),
    ),
    Analysis(
        "earlier_estimates",
        list_earlier,
        gives=_valuations(is_earlier=True),
        settings=("sources",),
        history=HISTORY,
        looks_back=True,
    ),
    Analysis(
        "kept_estimates",
        keep_and_list,
        gives=("results.bookings", *_valuations(is_earlier=False)),
        settings=tuple(key for key in Settings.model_fields if key not in NOT_KEPT),
        after=("estimate",),
        history=HISTORY,
    ),
    Analysis(
        "restated_opening",
        restating.restate_opening,
        gives=restating.ON_TODAYS_FILES,
        settings=(*_OPENING, "development.claim_limit"),
        after=(*ESTIMATE_AFTER, "cox"),
        history=HISTORY,
        looks_back=True,
    ),
    Analysis(
        "opening_assumptions",
        restating.value_on_opening_assumptions,
        gives=restating.ON_OPENING_ASSUMPTIONS,
        settings=(*BY_CLAIM, *_BASIS_LESS_INTEREST, "development", *_OPENING),
        after=(*ESTIMATE_AFTER, "cox"),
        history=HISTORY,
        looks_back=True,
        asks=has_opening_assumptions,
    ),
    Analysis(
        "unpaid_roll_forward",
        roll_estimate_forward,
        gives=_results("unpaid_roll_forward claim_steps claim_movements"),
        settings=(*ESTIMATE, *_OPENING),
        after=(*ESTIMATE_AFTER, "cox", "estimate", "restated_opening", "opening_assumptions"),
        history=HISTORY,
    ),
    Analysis(
        "unpaid_backtest",
        steps.backtest_estimate,
        gives=_results("unpaid_backtest unpaid_backtest_totals"),
        settings=(*BY_CLAIM, *_BASIS_LESS_INTEREST),
        after=ESTIMATE_AFTER,
        reads=(UNDISCOUNTED,),
    ),
    Analysis(
        "development",
        compare_with_triangles,
        gives=_results(
            "development_by_year development_factors development_diagnostics development_summary "
            "development_selections development_exposure"
        ),
        settings=("development",),
        after=("estimate",),
        history=("selections",),
    ),
    Analysis(
        "range",
        range_of_estimate,
        gives=_results("unpaid_range unpaid_range_parts"),
        settings=(*LIFETIME, *_SIMULATION, "bases.0", "valuation.survivors"),
        after=("estimate", "unpaid_backtest", "development"),
    ),
    Analysis(
        "exceptions",
        exceptions.list_exceptions,
        gives=("audit.exceptions",),
        after=("valuation", "estimate"),
    ),
    Analysis("exception_notes", exceptions.warn_of_exceptions, after=("exceptions",)),
    Analysis("likely_pairs", pairs.propose_links, after=("estimate",)),
    Analysis("renumberings", pairs.warn_of_unused_renumberings, settings=("sources",)),
    Analysis(
        "cleaning_sensitivity",
        vary_cleaning_rules,
        gives=_results("cleaning_sensitivity"),
        settings=("mortality.sensitivity",),
        after=("actual_expected", "valuation"),
    ),
    Analysis(
        "life_tables",
        record_tables,
        gives=_results("life_tables life_table_rates life_table_steps"),
        settings=("tables", *_BASES_TABLES, "mortality.tables", "termination.table"),
        after=("mortality_fits", "termination_table"),
    ),
)
BEFORE_MODELS = tuple(each for each in ANALYSES if each.feeds_models)
AFTER_MODELS = tuple(each for each in ANALYSES if not each.feeds_models)


def named(*names: str) -> list[Analysis]:
    by_name = {each.name: each for each in ANALYSES}
    return [by_name[name] for name in names]
