"""An analysis is a generator, so a call that lacks `yield from` would drop its notes in silence."""

import ast

from claimlife.dbt_home import PACKAGE


def dropped(sources):
    nodes = [node for source in sources for node in ast.walk(ast.parse(source))]
    functions = [node for node in nodes if isinstance(node, ast.FunctionDef) and node.returns]
    analyses = {each.name for each in functions if ast.unparse(each.returns) == "Results"}
    statements = [node.value for node in nodes if isinstance(node, ast.Expr)]
    called = [ast.unparse(each.func) for each in statements if isinstance(each, ast.Call)]
    return [name for name in called if name.rpartition(".")[2] in analyses]


def test_no_analysis_is_called_without_taking_its_results():
    assert dropped(["def warn() -> Results: yield 1", "notes.warn()"]) == ["notes.warn"]
    assert dropped(path.read_text("utf-8") for path in (PACKAGE / "analyses").rglob("*.py")) == []
