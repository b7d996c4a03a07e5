import numpy as np
import pytest

from claimlife.actuarial.mortality.study import FITS
from claimlife.analyses.mortality.graduations import mortality_fits
from claimlife.errors import ClaimlifeError, NotEstimable
from support.gillam import MORTALITY, experience_mart

CELLS = MORTALITY[["age", "lives", "deaths"]]


def fitted(context, cells=CELLS):
    context.write("marts.fct_experience", experience_mart(cells))
    return context.run(mortality_fits)


def notes(context):
    return " ".join(note.message for note in context.notes)


def basis(table):
    return f'[[basis]]\nname = "own"\ntable = "{table}"\n'


def test_every_fit_is_a_table_that_holds_its_reported_rates(context):
    fits = fitted(context).read("select * from results.mortality_fits")
    assert set(zip(fits["law"], fits["method"], strict=True)) == set(FITS)
    assert fits.drop(columns="reason").notna().all(axis=None)
    rates = context.read(
        "select life_table, age, q_fitted from results.mortality_rates"
        " join results.mortality_fits using (law, method)"
    )
    assert len(rates) == 65 * len(FITS)
    for name, rows in rates.groupby("life_table"):
        assert context.table(name).q("U", rows["age"]) == pytest.approx(rows["q_fitted"])


def test_blend_years_reach_the_table_and_are_stated(make_context):
    context = fitted(make_context("[mortality]\nblend_years = 5"))
    assert context.table("fitted").q("U", np.array([93])) == pytest.approx(0.20023)
    assert "blend into us_1979_81 over 5 years" in notes(context)


def test_too_few_deaths_skip_every_fit(make_context):
    context = make_context("[mortality]\nmin_deaths = 600")
    (note,) = fitted(context).notes
    assert note.kind == "skipped"
    assert "575 deaths, and 600 are needed" in note.message
    assert context.read("from raw.mortality_tables").empty


def test_a_failed_fit_gives_its_reason_and_no_table_while_others_stand(context):
    fitted(context, CELLS.assign(lives=1000.0, deaths=10))
    fits = context.read("select * from results.mortality_fits")
    usable = {"table_multiple", "whittaker_henderson"}
    assert set(fits["law"][fits["is_usable"]]) == usable
    assert fits["reason"].notna().tolist() == (~fits["is_usable"]).tolist()
    assert set(context.read("select law from results.curve_parameters")["law"]) == usable
    assert '"fitted" is not used' in notes(context)
    with pytest.raises(NotEstimable):
        context.table("fitted")


def test_a_basis_on_a_curve_that_fits_badly_is_warned_of(make_context):
    poor = fitted(make_context(basis("fitted:gompertz:maximum_likelihood")))
    assert "fails the chi-square test" in notes(poor)
    assert "fails" not in notes(fitted(make_context(basis("fitted"))))


def test_a_basis_on_a_formula_with_no_old_lives_is_warned_of(make_context):
    context = fitted(make_context(basis("fitted")), CELLS[CELLS["age"] <= 70])
    assert "no data beyond age 70" in notes(context)


@pytest.mark.parametrize(
    ("settings", "is_biased"),
    [
        (basis("fitted"), True),
        (basis("fitted:table_multiple:maximum_likelihood"), True),
        (basis("us_2011") + 'medical_table = "fitted"', True),
        (basis("us_2011") + 'spouse_table = "fitted"', True),
        (basis("own") + '[[table]]\nname = "own"\nbase = "fitted"\nset_back = 1', True),
        (basis("us_2011"), False),
        (basis("fitted") + "[mortality]\ncentre_ages = true", False),
        (basis("fitted") + '[mortality]\nexposure = "exact"', False),
    ],
)
def test_a_basis_on_a_fit_to_uncentred_ages_is_warned_of(make_context, settings, is_biased):
    context = fitted(make_context(settings))
    assert context.table("fitted").origin.kind == "fitted"
    assert ("centre_ages = true" in notes(context)) == is_biased


def test_a_mistyped_fit_is_an_error_not_a_skipped_basis(make_context):
    with pytest.raises(ClaimlifeError, match="fitted:makeham:maximum_likelihood"):
        make_context(basis("fitted:makham:maximum_likelihood")).run(mortality_fits)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("age_bands = [75, 60]", "rising order"),
        ("study_start = 2021-01-01\nstudy_end = 2020-12-31", "study_start is after"),
        ('tables = ["a.csv", "A.csv"]', "same letters"),
    ],
)
def test_contradictory_settings_are_refused(make_context, line, cause):
    with pytest.raises(ClaimlifeError, match=cause):
        make_context(f"[mortality]\n{line}")
