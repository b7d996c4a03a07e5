"""The record of each erasure, in history/erasures: when, by whom and how much, but not what."""

import getpass
import hashlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from claimlife import __version__
from claimlife.duck import literal
from claimlife.files import read_record, write_record
from claimlife.project import Project
from claimlife.warehouse.served import ask_served


@contextmanager
def recording(
    project: Project, claim_ids: Iterable[int], hashes: Iterable[str], places: int
) -> Iterator[Path]:
    """Written before and after, so that one which is cut short shows it."""
    now = datetime.now(UTC)
    path = _folder(project) / f"{now:%Y%m%dT%H%M%S.%fZ}.json"
    record = {
        "erased_at": now.isoformat(timespec="seconds"),
        "user": _user(),
        "version": __version__,
        "claim_digests": sorted(map(_digest, claim_ids)),
        "files_removed": sorted(hashes),
        "places": places,
    }
    write_record(path, record | {"is_finished": False})
    yield path
    write_record(path, record | {"is_finished": True})


def unfinished(project: Project) -> list[Path]:
    """The erasures cut short, unless a later one has finished the same work."""
    records = _records(project)
    done = [record for record in records.values() if record["is_finished"]]
    return [
        path
        for path, record in records.items()
        if not record["is_finished"]
        and not any(
            later["erased_at"] >= record["erased_at"]
            and any(
                set(later[key]) & set(record[key]) for key in ("claim_digests", "files_removed")
            )
            for later in done
        )
    ]


def left_unfinished(project: Project, claim_ids: Iterable[int]) -> set[str]:
    """The digests of all the claims that an erasure of these had in hand when it was cut short."""
    records, own = _records(project), set(map(_digest, claim_ids))
    sets = (set(records[path]["claim_digests"]) for path in unfinished(project))
    return {digest for digests in sets if digests & own for digest in digests}


def is_awaiting_refresh(project: Project) -> bool:
    """Whether rows have been erased from the warehouse since its totals were worked out."""
    records = _records(project).values()
    times = [datetime.fromisoformat(r["erased_at"]).replace(tzinfo=None) for r in records]
    builds = ask_served(project, "select built_at from audit.build") if times else []
    return any(built_at and built_at < max(times) for (built_at,) in builds)


def erased_hashes(project: Project) -> set[str]:
    done = (record for record in _records(project).values() if record["is_finished"])
    return {sha256 for record in done for sha256 in record["files_removed"]}


def returned_claims(project: Project) -> list[str]:
    """The numbers of erased claims that a later file has brought back into the warehouse."""
    digests = {
        digest for record in _records(project).values() for digest in record["claim_digests"]
    }
    if not digests:
        return []
    query = f"""
        select claim_number from marts.dim_claims
        where sha256(claim_id::text) in ({", ".join(map(literal, digests))}) order by 1
    """
    return [number for (number,) in ask_served(project, query)]


def _records(project: Project) -> dict[Path, dict[str, Any]]:
    paths = sorted(_folder(project).glob("2*.json"))
    return {p: record for p in paths if (record := read_record(p)) and "checksum" in record}


def _digest(claim_id: int) -> str:
    return hashlib.sha256(str(claim_id).encode()).hexdigest()


def _user() -> str | None:
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        return None


def _folder(project: Project) -> Path:
    return project.history / "erasures"
