"""Today's claims on stored assumptions. What is stored here is the demo's own day, on others."""

import pytest
from pytest import approx

from claimlife.actuarial.mortality.table_adjustments import multiplied
from claimlife.analyses.booking import keeping, revaluing
from claimlife.analyses.booking.dated_estimate import DatedEstimate
from claimlife.analyses.booking.stored import stored_in
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.unpaid.known_book import KnownBook
from claimlife.analyses.unpaid.whole import whole_estimate
from claimlife.files import write_atomically
from claimlife.settings import load_settings
from claimlife.warehouse.connection import engine

pytestmark = pytest.mark.slow


@pytest.fixture
def inputs(demo_project):
    project = demo_project.project
    with engine(project.warehouse, read_only=True).connect() as connection:
        yield Inputs.of(project, load_settings(project), connection)


def on(inputs, **keys):
    basis = inputs.settings.bases[0].changed(**keys)
    return inputs.on_settings(inputs.settings.model_copy(update={"bases": (basis,)}))


def estimated(inputs):
    day = DatedEstimate.served(inputs).day
    return DatedEstimate.of(day, whole_estimate(inputs, KnownBook.now(inputs)).liability)


def stored(inputs, folder):
    figures = estimated(inputs)
    _, files = keeping.encode(inputs, figures, keeping.next_folder(folder, figures.day))
    for path, content in files:
        write_atomically(path, content)
    return stored_in(folder)[0]


def on_opening_assumptions(inputs, then, closing):
    is_same = revaluing.has_same_assumptions(
        then, inputs.settings, inputs.library.folder, closing.day
    )
    found = revaluing.on_opening_assumptions(inputs, then, has_same_settings=is_same)
    return [each or closing for each in found]


def test_a_refit_is_told_from_a_change_of_settings(inputs, tmp_path):
    fitted = on(inputs, table="fitted", spouse_table="us_2024")
    lighter = multiplied(fitted.table("fitted"), {"U": 0.8})
    then, refit = stored(fitted.with_tables({"fitted": lighter}), tmp_path), estimated(fitted)

    unchanged, refitted = on_opening_assumptions(fitted, then, refit)
    assert unchanged.totals == approx(then.record["totals"], abs=0.05)
    assert unchanged.totals["unpaid"] > refit.totals["unpaid"]
    assert refitted is refit

    dearer = on(fitted, interest=0.01)
    _, refitted = on_opening_assumptions(dearer, then, estimated(dearer))
    assert refitted.totals == approx(refit.totals, abs=0.05)


def test_segments_cox_curves_and_a_curve_since_edited_come_back_as_stored(inputs, tmp_path):
    (curve := tmp_path / "curve.csv").write_text("term,rate\n1,0.02\n30,0.05\n")
    segment = {"where": {"injury_year": {"to": 2015}}, "table": "us_1979_81"}
    basis = on(inputs, yield_curve=str(curve), segment=[segment], medical_table="cox")
    then, same = stored(basis, tmp_path / "kept"), estimated(basis)
    assert all(each is same for each in on_opening_assumptions(basis, then, same))

    curve.write_text("term,rate\n1,0.06\n30,0.07\n")
    closing = estimated(basis)
    unchanged, _ = on_opening_assumptions(basis, then, closing)
    assert unchanged.totals == approx(same.totals, abs=0.05)
    assert closing.totals["discounted"] < same.totals["discounted"]
