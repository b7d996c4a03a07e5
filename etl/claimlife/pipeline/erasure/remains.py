"""What an erasure of a claimant will leave, of which the user is told first."""

import os
import re
from collections.abc import Iterator

from claimlife.ingest.reading.unpack import unpacked
from claimlife.outputs.copies import other_files
from claimlife.phrases import quoted
from claimlife.pipeline.erasure.cutting import cut
from claimlife.pipeline.erasure.originals import Originals
from claimlife.pipeline.erasure.removal import shown
from claimlife.pipeline.erasure.rows import Table, mentions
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


def still_mentioned(originals: Originals, subject: Subject, places: list[str]) -> Iterator[str]:
    """Files that will go on holding the claim's number: in another claim's remarks, say."""
    numbers = subject.telling_numbers
    if not numbers:
        return
    project, found = originals.project, []

    def note(table: Table) -> set[int]:
        found.extend(mentions(table, numbers))
        return set()

    for arrival in {arrival.sha256: arrival for arrival in originals.after}.values():
        found.clear()
        if originals.has_bytes(arrival):
            path, source = originals.bytes_of(arrival), originals.source_of(arrival)
            cut(path, arrival.name, source, note, originals.scratch / "unused")
        if found:
            yield f"{arrival.name} will still give the number on {len(found):,} other rows."
    handled = [project.root / place for place in places]
    handled += [project.root / name for name in originals.inbox]
    pattern = re.compile("|".join(map(re.escape, numbers)).encode(), re.IGNORECASE)
    for path in other_files(project):
        if path not in handled and os.access(path, os.R_OK) and pattern.search(path.read_bytes()):
            yield f"{shown(project, path)} gives the number, and is yours to correct."
