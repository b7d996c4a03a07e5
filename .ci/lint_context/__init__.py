"""Stands in for dbt while sqlfluff renders the models, so that linting needs no database."""

from collections.abc import Callable


def var(_name: str, default: object = None) -> object:
    return default


class _Adapter:
    def dispatch(self, name: str, _package: str) -> Callable[..., str]:
        return lambda *arguments: f"{name}({', '.join(map(str, arguments))})"

    def quote(self, name: str) -> str:
        return name


adapter = _Adapter()
