"""The worked notebook runs on the demo, and what it shows is so."""

import ast
import json
from pathlib import Path

import pytest

NOTEBOOK = Path(__file__).resolve().parents[2] / "docs/worked_example.ipynb"


@pytest.mark.slow
def test_the_notebook_runs_and_each_cell_shows_a_table(demo_project, tmp_path, monkeypatch):
    demo = demo_project.copy(tmp_path / "demo")
    monkeypatch.chdir(tmp_path)
    names = {}
    for cell in json.loads(NOTEBOOK.read_text())["cells"]:
        if cell["cell_type"] == "code":
            *statements, shown = ast.parse("".join(cell["source"])).body
            exec(compile(ast.Module(statements, []), cell["id"], "exec"), names)
            assert eval(ast.unparse(shown), names)._repr_html_()

    stored = demo.read("select sum(unpaid) from results.unpaid_by_year").iloc[0, 0]
    assert names["standard"].unpaid == pytest.approx(stored, abs=0.005)
    grid = names["grid"]
    assert (grid.diff().dropna() < 0).all(axis=None)
    assert (grid["us_2024"] > grid["us_1979_81"]).all()
    assert names["both"]["rise"].max() > 0
    assert len(names["usual"]) == 5
    assert (names["to_67"]["discounted"] < names["usual"]["discounted"]).all()
