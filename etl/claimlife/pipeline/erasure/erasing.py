"""Working out an erasure, and carrying it out."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from itertools import groupby
from pathlib import Path

from claimlife.errors import ClaimlifeError
from claimlife.ingest.archive import Arrival
from claimlife.ingest.intake import scratch_folder
from claimlife.ingest.withdrawal import named_arrivals
from claimlife.outputs.copies import is_report
from claimlife.outputs.project_outputs import REPORT, write_project_report
from claimlife.phrases import counted, listed
from claimlife.pipeline import freshness, integrity, kept_files
from claimlife.pipeline.erasure import derived, remains
from claimlife.pipeline.erasure.erasure_log import left_unfinished, recording
from claimlife.pipeline.erasure.links import linked_ids
from claimlife.pipeline.erasure.originals import Originals
from claimlife.pipeline.erasure.removal import Removal
from claimlife.pipeline.erasure.subject import Claim, Subject
from claimlife.pipeline.erasure.warehouse_rows import from_warehouse, left_in_warehouse
from claimlife.pipeline.refresh import refresh
from claimlife.pipeline.run_records import Run
from claimlife.project import Project
from claimlife.settings import Settings, load_settings
from claimlife.warehouse.claim_labels import CLAIM_LABELS
from claimlife.warehouse.lock import exclusive
from claimlife.warehouse.served import ask_served, served_as_of
from claimlife.warehouse.writers import without_writers


@dataclass
class Erasure:
    """All that will be removed. Nothing is until `carry_out`."""

    title: str
    subject: Subject
    originals: Originals
    removals: list[Removal]
    had_report: bool
    cautions: list[str] = field(default_factory=list)

    @property
    def listing(self) -> list[tuple[str, str]]:
        """Each place, and what goes from it."""
        changes = self.originals.changes
        places = [
            *((f"archive: {change.arrival.name}", change) for change in changes.values()),
            *(
                (n, changes[sha256])
                for n, sha256 in self.originals.inbox.items()
                if sha256 in changes
            ),
        ]
        return [
            *((n, counted(c.rows, "row") if c.successor else "all of it") for n, c in places),
            *([("archive/cache", "the readings of those files")] if changes else []),
            *((removal.place, removal.what) for removal in self.removals),
        ]

    @property
    def leaves_files(self) -> bool:
        return any(not arrival.is_withdrawn for arrival in self.originals.after)

    def carry_out(self) -> Path:
        """Returns the record. The archive goes last, so that a second try still finds the claim."""
        project = self.originals.project
        with without_writers(project):
            pass
        # A file's claims may rightly come again in another file, so are not watched for.
        watched = [] if self.subject.names else self.subject.ids
        with recording(project, watched, self.originals.changes, len(self.listing)) as record:
            freshness.forget_served(project)
            kept_files.record_hashes(project, without=kept_files.kept_paths(project))
            for removal in self.removals:
                removal.carry_out()
            self.originals.commit()
        kept_files.record_hashes(project)
        return record

    def rebuild(self) -> Run:
        """Refresh at the date that the warehouse had, and write again any report that went."""
        project = self.originals.project
        run = refresh(project, as_of=served_as_of(project))
        if self.had_report:
            write_project_report(project, project.root / REPORT)
        return run


@contextmanager
def erasing(project: Project, file: str, claims: Sequence[str]) -> Iterator[Erasure]:
    """The erasure of `claims`, or else of `file`, with the project locked meanwhile."""
    settings = load_settings(project)
    working = (
        erasing_claims(project, settings, claims)
        if claims
        else erasing_file(project, settings, file)
    )
    with exclusive(project), working as erasure:
        yield erasure


@contextmanager
def erasing_file(project: Project, settings: Settings, file: str) -> Iterator[Erasure]:
    """Work out the erasure of one file.

    A file goes whole, and with it the claims that no other file has.
    """
    with _working(project, settings) as originals:
        arrival = _the_file(originals, file)
        originals.remove(arrival)
        is_archived = arrival in originals.arrivals
        theirs = originals.claims_in(arrival) if is_archived else set()
        others = {
            claim
            for each in originals.contents
            if theirs and each.sha256 != arrival.sha256 and not each.is_withdrawn
            for claim in originals.claims_in(each)
        }
        links = {}
        with suppress(ClaimlifeError):  # This very file may be why the claims cannot be linked.
            links = linked_ids(originals) if theirs else {}
        staying = {links.get(claim.claim_id, claim.claim_id) for claim in others}
        leaving = frozenset(c for c in theirs if links.get(c.claim_id, c.claim_id) not in staying)
        subject = Subject(
            leaving,
            frozenset({c.number for c in leaving} - {c.number for c in others}),
            hashes=frozenset([arrival.sha256]),
            names=frozenset(
                {arrival.name, *(a.name for a in originals.arrivals if a.sha256 == arrival.sha256)}
            ),
        )
        count = counted(len(leaving), "claim")
        title = f"{arrival.name} ({arrival.sha256[:12]}), with {count} that only it has"
        erasure = _erasure(title, subject, originals)
        for source, days in groupby(originals.lost_evaluations, key=lambda lost: lost[0]):
            erasure.cautions.append(
                f'Source "{source}" will no longer be evaluated at {listed(d for _, d in days)}, '
                "so the figures of its other claims may change. Kept valuations stay as they were."
            )
        yield erasure


@contextmanager
def erasing_claims(project: Project, settings: Settings, names: Sequence[str]) -> Iterator[Erasure]:
    """Work out the erasure of one claimant's claims.

    `names` are claim numbers or claim_ids. A claim's earlier and later numbers go with it.
    """
    with _working(project, settings) as originals:
        known = {*originals.archive.read().erased, *(a.sha256 for a in originals.arrivals)}
        if new := [name for name, sha256 in originals.inbox.items() if sha256 not in known]:
            raise ClaimlifeError(
                f"{new[0]} has not been taken in, and may hold the claim.\nRefresh first, or "
                "erase that file. Nothing was changed."
            )
        subject = _the_claims(originals, [name.strip().upper() for name in names])
        originals.cut_claims(subject)
        if not originals.changes:
            raise ClaimlifeError(
                f'No archived file has a claim numbered "{names[0]}".\nGive its number as the '
                "files do, or its claim_id."
            )
        titles = [f'claim {c.number} of source "{c.source}"' for c in subject.claims]
        erasure = _erasure(", ".join(sorted(set(titles)) or names), subject, originals)
        erasure.cautions += [
            f'Source "{source}" loses its evaluation at {day}, which only this claim gave.'
            for source, day in originals.lost_evaluations
        ]
        erasure.cautions += remains.likely_the_same(project, subject)
        erasure.cautions += remains.unsearched(originals)
        erasure.cautions += remains.still_mentioned(originals, subject)
        yield erasure


@contextmanager
def _working(project: Project, settings: Settings) -> Iterator[Originals]:
    integrity.refuse_losses(project)
    with scratch_folder(project) as scratch:
        yield Originals(project, settings, scratch)


def _erasure(title: str, subject: Subject, originals: Originals) -> Erasure:
    project, settings, scratch = originals.project, originals.settings, originals.scratch
    claims = f"({CLAIM_LABELS}) where claim_id in (select unnest({subject.ids}::bigint[]))"
    keys = ask_served(project, f"select claim_key from {claims}")
    subject = replace(subject, keys=frozenset(key for (key,) in keys))
    erasure = Erasure(title, subject, originals, [], is_report(project.root / REPORT))
    erasure.removals = [
        *from_warehouse(project, subject, is_emptied=not erasure.leaves_files),
        *derived.from_history(project, subject, scratch),
        *derived.from_settings(project, settings, subject, scratch),
        *derived.from_side_files(project, settings, subject, scratch),
        *derived.copies(project, settings),
    ]
    sums = "coalesce(sum(total_paid), 0), coalesce(sum(total_incurred), 0)"
    for paid, incurred in ask_served(project, f"select {sums} from {claims} having count(*) > 0"):
        erasure.cautions.append(
            f"Paid of {paid:,.2f} and incurred of {incurred:,.2f} leave every total. Bookings and "
            "kept valuations keep theirs, and the roll-forward shows the change as a correction."
        )
    erasure.cautions += left_in_warehouse(project, subject)
    erasure.cautions += remains.in_cut_files(subject, erasure.removals)
    erasure.cautions += remains.in_other_files(originals, subject, [p for p, _ in erasure.listing])
    return erasure


def _the_file(originals: Originals, file: str) -> Arrival:
    """One in the archive or, if it was refused, in the inbox."""
    project = originals.project
    choices = {a.sha256: a for a in named_arrivals(project, originals.arrivals, file)}
    waiting = [
        Arrival(source="", name=name, sha256=sha256, batch=0)
        for name, sha256 in originals.inbox.items()
    ]
    for arrival in named_arrivals(project, waiting, file):
        archived = (a for a in originals.arrivals if a.sha256 == arrival.sha256)
        choices.setdefault(arrival.sha256, next(archived, arrival))
    if not choices:
        raise ClaimlifeError(
            f'No file in the archive or the inbox is "{file}".\nGive its path, its name or the '
            "start of its sha256. For a claimant, use --claim NUMBER."
        )
    if len(choices) > 1:
        listing = "".join(
            f"\n  {a.sha256[:12]}  {a.name}, "
            + (f"archived {a.archived_at:%Y-%m-%d %H:%M} UTC" if a.batch else "not archived")
            for a in choices.values()
        )
        raise ClaimlifeError(f'"{file}" could be any of these. Name one by its hash:{listing}')
    return next(iter(choices.values()))


def _the_claims(originals: Originals, names: list[str]) -> Subject:
    def find(wanted: set[str]) -> set[Claim]:
        files = originals.contents if wanted else []
        return {claim for each in files for claim in originals.claims_in(each, sorted(wanted))}

    links = linked_ids(originals)
    found, linked = find(set(names)), set()
    unread = set()
    for name in names:
        named = [claim for claim in found if name in (claim.number, str(claim.claim_id))]
        ids = {links.get(claim.claim_id, claim.claim_id) for claim in named}
        if len(ids) > 1:
            listing = sorted(
                {f"\n  {c.claim_id}  source {c.source}, carrier {c.carrier}" for c in named}
            )
            raise ClaimlifeError(
                f'{len(ids)} claims are numbered "{name}". Name each that is to go by its '
                f"claim_id:{''.join(listing)}"
            )
        linked |= ids | {alias for alias, claim_id in links.items() if claim_id in ids}
        unread |= set() if ids else {name}
    # A try that was cut short may have removed the line that linked the numbers.
    linked |= {claim.claim_id for claim in find(left_unfinished(originals.project, linked))}
    claims = frozenset(c for c in find(set(map(str, linked))) if c.claim_id in linked)
    numbers = {claim.number for claim in claims} | unread
    shared = {claim.number for claim in find(numbers) - claims}
    return Subject(claims, frozenset(numbers), frozenset(shared))
