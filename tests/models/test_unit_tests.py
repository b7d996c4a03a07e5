import json

from claimlife.pipeline.passthrough import run_dbt


def test_the_models_pass_their_dbt_unit_tests(small):
    project = small.project
    assert run_dbt(project, ["test", "--select", "test_type:unit"])
    results = json.loads((project.work / "dbt-sandbox/target/run_results.json").read_text())
    tested = {result["unique_id"].split(".")[2] for result in results["results"]}
    assert tested >= {"int_reports", "int_evaluations", "int_study_claims", "int_exact_exposures"}
