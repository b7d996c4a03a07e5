"""The data tests of every refresh fail on a spoiled mart, and say which claim to look at."""

import re

import pytest

from claimlife import duck
from claimlife.errors import ClaimlifeError
from claimlife.pipeline.variables import dbt_variables
from claimlife.settings import load_settings
from claimlife.warehouse.dbt import Dbt
from claimlife.warehouse.dbt_folder import lay_out

OPEN_CLAIM = """
    (
        select min(claim_id) from marts.fct_claim_durations join marts.dim_claims using (claim_id)
        where dim_claims.is_open and not is_deceased
            and claim_id in (select claim_id from marts.fct_exposures)
            and claim_id not in (select claim_id from audit.adjustments)
    )
"""
SPOILED = {
    "whether it has ended": (
        f"update marts.fct_claim_durations set is_terminated = true where claim_id = {OPEN_CLAIM}"
    ),
    "never reported dead": (
        f"update intermediate.int_exposures set deaths = 1 where claim_id = {OPEN_CLAIM}"
    ),
    "counts of open claims": "update marts.fct_triangles set open_claims = open_claims + 1",
    "counts of closed claims": "update marts.fct_closing_years set closed_claims = 0",
    "key_in = fct_reopenings": "insert into marts.fct_reopenings from marts.fct_reopenings limit 1",
}


@pytest.mark.slow
@pytest.mark.parametrize("words", SPOILED)
def test_a_disagreement_between_marts_names_a_claim_a_file_and_a_line(
    demo_project, tmp_path, words
):
    project = demo_project.copy(tmp_path).project
    with duck.connect(project.warehouse) as connection:
        connection.execute(SPOILED[words])
    settings, folder = load_settings(project), project.work / "dbt"
    lay_out(folder, project, settings, unit_tests=False)
    dbt = Dbt(folder, project.warehouse, settings.resources, dbt_variables(settings))
    with pytest.raises(ClaimlifeError, match=words) as failure:
        dbt.build("--select", "the_marts_agree_on_each_claim", "every_key_is_unique")
    assert re.search(r'such as claim "\w+" \(inbox/.+, line \d+\)', str(failure.value))
