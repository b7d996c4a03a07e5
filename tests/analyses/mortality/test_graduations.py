import numpy as np
import pytest

from claimlife.actuarial.mortality.study import FITS
from claimlife.analyses.mortality.graduations import mortality_fits
from claimlife.errors import ClaimlifeError, NotEstimable
from support.gillam import MORTALITY, experience_mart

CELLS = MORTALITY[["age", "lives", "deaths"]]


def fitted(sandbox, cells=CELLS):
    sandbox.write("marts.fct_experience", experience_mart(cells))
    return sandbox.run(mortality_fits)


def notes(sandbox):
    return " ".join(note.message for note in sandbox.notes)


def basis(table):
    return f'[[basis]]\nname = "own"\ntable = "{table}"\n'


def test_every_fit_is_a_table_that_holds_its_reported_rates(sandbox):
    fits = fitted(sandbox).read("select * from results.mortality_fits")
    assert set(zip(fits["law"], fits["method"], strict=True)) == set(FITS)
    assert fits.drop(columns="reason").notna().all(axis=None)
    rates = sandbox.read(
        "select life_table, age, q_fitted from results.mortality_rates"
        " join results.mortality_fits using (law, method)"
    )
    assert len(rates) == 65 * len(FITS)
    for name, rows in rates.groupby("life_table"):
        assert sandbox.table(name).q("U", rows["age"]) == pytest.approx(rows["q_fitted"])


def test_blend_years_reach_the_table_and_are_stated(make_sandbox):
    sandbox = fitted(make_sandbox("[mortality]\nblend_years = 5"))
    assert sandbox.table("fitted").q("U", np.array([93])) == pytest.approx(0.20023)
    assert "blend into us_1979_81 over 5 years" in notes(sandbox)


def test_too_few_deaths_skip_every_fit(make_sandbox):
    sandbox = make_sandbox("[mortality]\nmin_deaths = 600")
    (note,) = fitted(sandbox).notes
    assert note.kind == "skipped"
    assert "575 deaths, and 600 are needed" in note.message
    assert sandbox.read("from raw.mortality_tables").empty


def test_a_failed_fit_gives_its_reason_and_no_table_while_others_stand(sandbox):
    fitted(sandbox, CELLS.assign(lives=1000.0, deaths=10))
    fits = sandbox.read("select * from results.mortality_fits")
    usable = {"table_multiple", "whittaker_henderson"}
    assert set(fits["law"][fits["is_usable"]]) == usable
    assert fits["reason"].notna().tolist() == (~fits["is_usable"]).tolist()
    assert set(sandbox.read("select law from results.curve_parameters")["law"]) == usable
    assert '"fitted" is not used' in notes(sandbox)
    with pytest.raises(NotEstimable):
        sandbox.table("fitted")


def test_a_basis_on_a_curve_that_fits_badly_is_warned_of(make_sandbox):
    poor = fitted(make_sandbox(basis("fitted:gompertz:maximum_likelihood")))
    assert "fails the chi-square test" in notes(poor)
    assert "fails" not in notes(fitted(make_sandbox(basis("fitted"))))


def test_a_basis_on_a_formula_with_no_old_lives_is_warned_of(make_sandbox):
    sandbox = fitted(make_sandbox(basis("fitted")), CELLS[CELLS["age"] <= 70])
    assert "no data beyond age 70" in notes(sandbox)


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
def test_a_basis_on_a_fit_to_uncentred_ages_is_warned_of(make_sandbox, settings, is_biased):
    sandbox = fitted(make_sandbox(settings))
    assert sandbox.table("fitted").origin.kind == "fitted"
    assert ("centre_ages = true" in notes(sandbox)) == is_biased


def test_a_mistyped_fit_is_an_error_not_a_skipped_basis(make_sandbox):
    with pytest.raises(ClaimlifeError, match="fitted:makeham:maximum_likelihood"):
        make_sandbox(basis("fitted:makham:maximum_likelihood")).run(mortality_fits)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("age_bands = [75, 60]", "rising order"),
        ("study_start = 2021-01-01\nstudy_end = 2020-12-31", "study_start is after"),
        ('tables = ["a.csv", "A.csv"]', "same letters"),
    ],
)
def test_contradictory_settings_are_refused(make_sandbox, line, cause):
    with pytest.raises(ClaimlifeError, match=cause):
        make_sandbox(f"[mortality]\n{line}")
