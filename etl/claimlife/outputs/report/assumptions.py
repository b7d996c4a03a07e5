"""Everything that a reviewer needs to make the same numbers."""

import json
from typing import Any

from claimlife.outputs.report.blocks import Blocks, Source, grid_of

TITLE = "Assumptions and inputs"
ANALYSES = ("tables",)


def blocks(source: Source) -> Blocks:
    ((text,),) = source.rows("select settings from audit.build")
    settings = json.loads(text)
    bases = settings["basis"]
    yield grid_of(
        "Bases",
        "Defaults included.",
        [("Setting", "text"), *((basis["name"], "text") for basis in bases)],
        [
            [key, *(_value(basis[key]) for basis in bases)]
            for key in (bases[0] if bases else ())
            if key != "name" and any(_value(basis[key]) for basis in bases)
        ],
    )
    yield grid_of(
        "Studies",
        "",
        [("Section", "text"), ("Settings", "text")],
        [
            [name, _value(settings[name])]
            for name in ("mortality", "termination", "valuation", "reopening")
        ],
    )
    yield source.grid(
        "Life tables",
        "",
        "results.life_tables order by life_table",
        ("Table", "life_table", "text"),
        ("Source", "source", "text"),
        ("At the oldest ages", "closing_rule", "text"),
    )
    yield source.grid(
        "Claim files",
        "The latest first. The archive keeps each under its SHA-256 hash.",
        "audit.loads order by archived_at desc, file desc",
        ("File", "file", "text"),
        ("Source", "source", "text"),
        ("Rows", "rows_read", "whole"),
        ("Hash", "left(sha256, 16)", "text"),
    )


def _value(value: Any) -> str:
    if isinstance(value, dict):
        return "; ".join(f"{key} = {_value(item)}" for key, item in value.items() if _value(item))
    if isinstance(value, list):
        return ", ".join(map(_value, value))
    return "" if value is None else value if isinstance(value, str) else json.dumps(value)
