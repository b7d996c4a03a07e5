import pandas as pd

from claimlife.analyses import quality


def test_a_source_with_no_benefit_type_is_named_with_the_setting_to_add(sandbox):
    claims = {
        "source": ["typed", "typed", "untyped", "other"],
        "benefit_type": ["temporary", None, None, None],
        "status": ["open", "open", "open", "closed"],
        "is_permanent_disability": False,
    }
    sandbox.write("marts.dim_claims", pd.DataFrame(claims))
    sandbox.run(quality.warn_of_untyped_sources)
    (note,) = sandbox.notes
    assert 'Sources "other", "untyped" give no' in note.message
    assert "open claims (1) are estimated as ordinary ones" in note.message
    assert 'benefit_type = "HEADER"' in note.message


def test_an_evaluation_cut_short_is_named(sandbox):
    evaluations = {
        "source": "tpa",
        "carrier": "tpa",
        "evaluation_date": pd.to_datetime(["2020-12-31", "2021-12-31"]),
        "claims_due": [100, 100],
        "claims_missing": [2, 60],
        "looks_cut_short": [False, True],
    }
    sandbox.write("audit.completeness", pd.DataFrame(evaluations))
    sandbox.run(quality.warn_of_short_evaluations)
    (note,) = sandbox.notes
    assert '2021-12-31 evaluation of source "tpa" looks cut short: 60 of the 100' in note.message


def test_an_evaluation_cut_short_gives_the_case_reserves_that_it_released(sandbox):
    book = {"source": "tpa", "carrier": "tpa"}
    before, day = pd.to_datetime(["2020-12-31", "2021-12-31"])
    short = {"evaluation_date": day, "claims_due": 9, "claims_missing": 6, "looks_cut_short": True}
    run = {"evaluation_date": before, "next_evaluation_date": day}
    claims = {"is_disappeared": [True, True, False], "total_paid": 100, "total_incurred": 700}
    sandbox.write("audit.completeness", pd.DataFrame([book | short]))
    sandbox.write("marts.dim_evaluations", pd.DataFrame([book | run]))
    sandbox.write(
        "marts.dim_claims", pd.DataFrame(book | claims | {"last_evaluation_date": before})
    )
    sandbox.run(quality.warn_of_short_evaluations)
    (note,) = sandbox.notes
    assert note.amount == 2 * (700 - 100)
    assert "their 1,200 of case reserves is no longer held" in note.message
