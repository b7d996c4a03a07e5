"""What an estimate was made from: its claim files up to a date, and its settings' other files."""

from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import Any, TypeVar, cast

from pydantic import BaseModel

from claimlife.analyses.booking.stored import Stored
from claimlife.analyses.inputs import Inputs
from claimlife.files import sha256_of
from claimlife.settings import Settings
from claimlife.settings.base import FileName, named_files

Part = TypeVar("Part")

_CLAIM_FILES = """
    select file, sha256, source, count(*) as rows
    from (
        select file_id from raw.claim_reports where evaluation_date <= :day
        union all select file_id from raw.rejects where evaluation_date <= :day
        union all select file_id from raw.transactions where (transaction_date > :day) is not true
    )
    inner join raw.files using (file_id)
    group by all order by all
"""
_EVALUATED = """
    select source, cast(max(evaluation_date) as varchar) from raw.evaluations
    where evaluation_date <= :day group by source order by source
"""


def claim_files(inputs: Inputs, day: date) -> list[dict[str, Any]]:
    """Those that give anything up to `day`, each with the rows that it gives."""
    return cast(list[dict[str, Any]], inputs.read(_CLAIM_FILES, day=day).to_dict("records"))


def evaluated(inputs: Inputs, day: date) -> dict[str, str]:
    """Each source's latest evaluation up to `day`."""
    return dict(inputs.read(_EVALUATED, day=day).to_numpy())


def has_same_claims(inputs: Inputs, stored: Stored) -> bool:
    """Whether the files up to its date are the ones that it was made from, read the same way."""
    day, then, now = stored.valuation_date, stored.settings(), inputs.settings
    record = stored.record

    def contents(files: list[dict[str, Any]]) -> list[tuple[Any, ...]]:
        return sorted((each["sha256"], each["source"], each["rows"]) for each in files)

    def reading(settings: Settings) -> list[object]:
        used = {s.name: s for s in settings.sources if s.name in record["evaluated"]}
        # Neither where the files lie, nor an end that came later, changes what they said then.
        ends = {name: each.ended for name, each in used.items() if each.ended and each.ended <= day}
        terms = {name: each.model_dump(exclude={"files", "ended"}) for name, each in used.items()}
        return [terms, ends, settings.fiscal_year_end_month]

    hashes = {each["file"]: each["sha256"] for each in record["inputs"]}
    links = [s.renumbered for s in now.sources if s.renumbered and s.name in record["evaluated"]]
    return (
        contents([each for each in record["inputs"] if "rows" in each])
        == contents(claim_files(inputs, day))
        and record["evaluated"] == evaluated(inputs, day)
        and (then is None or reading(then) == reading(now))
        and all(hashes.get(name) == sha256_of(inputs.file(name)) for name in links)
    )


def with_files(part: Part, files: Mapping[str, Path | str]) -> Part:
    """A part of the settings, with `files` in place of those of their names."""
    changed: object = part
    if isinstance(part, FileName):
        changed = FileName(files.get(part, part))
    elif isinstance(part, BaseModel):
        named = {key: value for key, value in vars(part).items() if any(named_files(value))}
        changed = part.model_copy(update=with_files(named, files))
    elif isinstance(part, dict):
        changed = {key: with_files(value, files) for key, value in part.items()}
    elif isinstance(part, tuple | list):
        changed = type(part)(with_files(value, files) for value in part)
    return cast(Part, changed)
