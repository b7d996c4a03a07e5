"""What an erasure will leave, of which the user is told first."""

import os
from collections.abc import Iterator
from pathlib import Path

from claimlife.files import real_path, sha256_of
from claimlife.ingest.reading.unpack import unpacked
from claimlife.phrases import listed, quoted
from claimlife.pipeline.erasure.cutting import cut
from claimlife.pipeline.erasure.originals import Originals
from claimlife.pipeline.erasure.removal import Removal, shown
from claimlife.pipeline.erasure.rows import SearchedTable, mentions
from claimlife.pipeline.erasure.searching import file_mentions, pattern_for
from claimlife.pipeline.erasure.subject import Subject
from claimlife.project import Project
from claimlife.warehouse.served import ask_served


def likely_the_same(project: Project, subject: Subject) -> Iterator[str]:
    ids = f"{subject.ids}::bigint[]"
    query = f"""
        select distinct claim_number, source, claim_id
        from audit.likely_pairs join marts.dim_claims on claim_id in (old_claim_id, new_claim_id)
        where list_has_any({ids}, [old_claim_id, new_claim_id])
            and not list_contains({ids}, claim_id)
        order by all
    """
    for number, source, claim_id in ask_served(project, query):
        yield (
            f'Claim {number} of source "{source}" looks like the same claim, and stays. If it is '
            f"the claimant's, add --claim {claim_id}."
        )


def unsearched(originals: Originals) -> Iterator[str]:
    """Letters and pictures that came in a zip with the claim's rows."""
    for change in originals.changes.values():
        if (arrival := change.successor) is None:
            continue
        with unpacked(originals.bytes_of(arrival), arrival.name, originals.scratch) as documents:
            kept = [d.member for d in documents if d.format == "other" and d.path.stat().st_size]
        if kept:
            yield (
                f"{arrival.name} also holds {quoted(kept)}, which cannot be searched. If the "
                "claimant is in there, deliver the zip again without it, and erase the old one."
            )


def still_mentioned(originals: Originals, subject: Subject) -> Iterator[str]:
    """Claim files that will go on holding the claim's number: in another claim's remarks, say."""
    numbers = subject.telling_numbers
    if not numbers:
        return
    found = []

    def note(table: SearchedTable) -> set[int]:
        found.extend(mentions(table, numbers))
        return set()

    for arrival in {arrival.sha256: arrival for arrival in originals.after}.values():
        found.clear()
        if originals.has_bytes(arrival):
            path, source = originals.bytes_of(arrival), originals.source_of(arrival)
            cut(path, arrival.name, source, note, originals.scratch / "unused")
        if found:
            yield f"{arrival.name} will still give the number on {len(found):,} other rows."


def in_cut_files(subject: Subject, removals: list[Removal]) -> Iterator[str]:
    """Side files in which another claim's line speaks of this one."""
    pattern = pattern_for(subject)
    for removal in removals:
        if pattern and removal.remainder and file_mentions(removal.remainder, pattern):
            yield f"{removal.place} will still give the number, and is yours to correct."


def in_other_files(originals: Originals, subject: Subject, places: list[str]) -> Iterator[str]:
    """Users' own copies, extracts and backups in the folder, which are not ours to delete."""
    project, pattern = originals.project, pattern_for(subject)
    kept = (project.archive, project.history, project.work, project.warehouse)
    handled = {*kept, *(project.root / name for name in (*places, *originals.inbox))}
    handled |= set(map(real_path, handled))
    unsearchable = []
    for path in _files_under(project.root, handled):
        name = shown(project, path)
        if not path.is_file() or not os.access(path, os.R_OK):
            unsearchable.append(name)
        elif subject.hashes and sha256_of(path) in subject.hashes:
            yield f"{name} is a copy of the file, and is yours to delete."
        elif pattern and (found := file_mentions(path, pattern)) is not False:
            if found:
                whose = "the number of one of its claims" if subject.hashes else "the number"
                yield f"{name} gives {whose}, and is yours to correct."
            else:
                unsearchable.append(name)
    if unsearchable:
        yield f"These cannot be searched, and are yours to check: {listed(unsearchable, most=20)}."


def _files_under(folder: Path, handled: set[Path]) -> Iterator[Path]:
    """With, whole, any folder that lies elsewhere, is closed to us, or is a repository's past."""
    for path in sorted(set(folder.iterdir()) - handled):
        if path.is_file():
            yield path
        elif path.is_dir():
            is_elsewhere = path.is_symlink() and not any(path in each.parents for each in handled)
            if is_elsewhere or path.name == ".git" or not os.access(path, os.R_OK | os.X_OK):
                yield path
            elif not (path / "pyvenv.cfg").exists():
                yield from _files_under(path, handled)
