"""The estimate made again: as a stored valuation would have made it, or as of an earlier day."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np

from claimlife.actuarial.arrays import FloatArray
from claimlife.actuarial.mortality.life_table import LifeTable
from claimlife.analyses.booking import provenance, renaming
from claimlife.analyses.booking.dated_estimate import DatedEstimate
from claimlife.analyses.booking.keeping import tables_of
from claimlife.analyses.booking.opening import opening_at
from claimlife.analyses.booking.stored import Stored
from claimlife.analyses.fitted_tables import NoFits
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.unpaid.known_book import KnownBook
from claimlife.analyses.unpaid.whole import whole_estimate
from claimlife.analyses.valuation import as_of
from claimlife.analyses.valuation.as_of import table_names
from claimlife.analyses.valuation.claims import valuation_date
from claimlife.analyses.valuation.pensions import NoSpouseTable
from claimlife.analyses.valuation.segments import keys_of
from claimlife.errors import ClaimlifeError, NotEstimable
from claimlife.files import sha256_of
from claimlife.project import Project
from claimlife.settings import Settings
from claimlife.settings.basis import Basis
from claimlife.settings.conditions import FACTS
from claimlife.settings.unpaid import Override
from claimlife.tables import STANDARD_TABLES, Library

_MODELS = (*as_of.VALUATION_MODELS, "int_claim_years", "int_arrivals", "int_occurrences")


def recalculated(inputs: Inputs, day: date) -> DatedEstimate:
    """What `refresh --as-of` would give."""
    settings = inputs.settings
    tables = table_names(settings.bases[0])
    return _as_of(inputs, day, settings, tables, _estimated, keep=True)


def restated(inputs: Inputs, stored: Stored) -> DatedEstimate:
    """At its own date and on its own settings and tables, from today's files."""
    settings, tables = _as_stored(stored)
    _check_segments(inputs, stored, settings)
    inputs = renaming.on_former_terms(inputs, stored)
    # The triangles are built with today's limit, and an override names today's sources.
    limit = {"claim_limit": inputs.settings.development.claim_limit}
    settings = settings.model_copy(
        update={
            "development": settings.development.model_copy(update=limit),
            "sources": inputs.settings.sources,
            "overrides": _for_sources(settings.overrides, inputs),
        }
    )

    def work(then: Inputs) -> DatedEstimate:
        then = replace(then, former_names=inputs.former_names, former_claims=inputs.former_claims)
        return _as_before(stored, then.on_settings(settings).with_tables(tables))

    unkept = table_names(settings.bases[0]) & {"cox"}
    return _as_of(inputs, stored.valuation_date, settings, unkept, work, keep=False)


def has_opening_assumptions(project: Project, settings: Settings, today: date) -> bool:
    opening = opening_at(project.history.joinpath, settings.valuation.roll_forward_from, today)
    stored = opening.stored if opening else None
    return stored is not None and has_same_assumptions(stored, settings, project.root, today)


def has_same_assumptions(stored: Stored, settings: Settings, folder: Path, today: date) -> bool:
    """Whether `settings` value a claim as the stored ones did, given the same life tables."""
    if (stated := stored.settings()) is None:
        return False
    hashes = {each["file"]: each["sha256"] for each in stored.record["inputs"]}
    paths = {name: folder / name for name in settings.input_files}
    present = {name: sha256_of(path) for name, path in paths.items() if path.is_file()}
    then = _assumptions(stated, hashes, stored.valuation_date)
    return then == _assumptions(settings, present, today)


def on_opening_assumptions(
    inputs: Inputs, stored: Stored, *, has_same_settings: bool
) -> tuple[DatedEstimate | None, DatedEstimate | None]:
    """Today's claims on the stored assumptions: with the stored life tables, and with refits.

    What is known of single claims, and the amounts and weights that the actuary chose, are
    today's. Either is None if nothing tells it from today's estimate.
    """
    (then, tables), now = _as_stored(stored), inputs.settings
    inputs = renaming.on_former_terms(inputs, stored)
    today = dict(tables_of(inputs, now.bases[0]))
    stated = stored.settings() or then
    refits = {
        name: today[name]
        for name in tables.keys() & today.keys()
        if _recipe(stated, name) == _recipe(inputs.library.settings, name)
        and today[name].origin.fits
        and not _is_same(tables[name], today[name])
    }
    is_same = has_same_settings and all(
        name in today and _is_same(table, today[name]) for name, table in (tables | refits).items()
    )
    if is_same and not refits:
        return None, None

    _check_segments(inputs, stored, then)
    methods = _methods(then, stored.valuation_date)
    amounts = (each for each in now.overrides if each.unpaid is not None)
    settings = now.model_copy(
        update={
            "bases": then.bases[:1],
            "tables": then.tables,
            "unpaid": then.unpaid,
            "overrides": _for_sources((*methods, *amounts), inputs),
            "valuation": now.valuation.model_copy(update={"retentions": then.valuation.retentions}),
        }
    )
    # With as_of, a claim that an old override names may have gone.
    before = replace(
        inputs.on_settings(settings), as_of=inputs.as_of or valuation_date(inputs).date()
    )
    # A basis that had no spouse to value may have no table fit for one.
    spouses = then.bases[0].model_copy(update={"spouse_table": _spouse_table(now.bases[0])})

    def valued(tables: dict[str, LifeTable]) -> DatedEstimate:
        if then.bases[0].spouse_table is None:
            with suppress(NoSpouseTable):
                return _as_before(stored, before.with_tables(tables), NoSpouseTable)
            return _as_before(stored, before.on_basis(spouses).with_tables(today | tables))
        return _as_before(stored, before.with_tables(tables))

    unchanged = valued(tables)
    if is_same or not refits:
        return unchanged, None if is_same else unchanged
    return unchanged, valued(tables | refits)


def _as_of(
    inputs: Inputs,
    day: date,
    settings: Settings,
    fits: set[str],
    work: Callable[[Inputs], DatedEstimate],
    *,
    keep: bool,
) -> DatedEstimate:
    is_balcarek = settings.unpaid.closed_claims == "balcarek"
    models = [*_MODELS, *as_of.REOPENINGS * is_balcarek]
    views = ["fct_development"] * (keep or bool(settings.development.selections))
    rerun = ["reopening"] * is_balcarek
    return as_of.as_of(inputs, day, work, models, fits, rerun, views=views, keep=keep)


def _estimated(inputs: Inputs) -> DatedEstimate:
    liability = whole_estimate(inputs, KnownBook.now(inputs)).liability
    return DatedEstimate.of(valuation_date(inputs).date(), liability)


def _as_before(stored: Stored, inputs: Inputs, *passed_on: type[ClaimlifeError]) -> DatedEstimate:
    now = inputs.library
    library = Library(now.folder, now.settings, NoFits(inputs.read), now.given)
    try:
        return _estimated(replace(inputs, library=library))
    except passed_on:
        raise
    except ClaimlifeError as error:
        raise _unusable(stored, " ".join(str(error).split())) from None


def _check_segments(inputs: Inputs, stored: Stored, settings: Settings) -> None:
    known = (*FACTS, *inputs.settings.attribute_columns)
    if lost := [key for key in keys_of(settings.bases[:1]) if key not in known]:
        cause = f'A segment chooses by "{lost[0]}". Put it back among its source\'s attributes.'
        raise _unusable(stored, cause)


def _unusable(stored: Stored, reason: str) -> NotEstimable:
    return NotEstimable(
        f"No roll-forward of the estimate: the settings of {stored.name} cannot be used on "
        f"today's files. {reason}"
    )


def _spouse_table(basis: Basis) -> str:
    """The one that it values spouses on, in a segment if not as a whole."""
    named = (each.spouse_table for each in basis.variants if each.spouse_table)
    standard = (each.table for each in basis.variants if each.table in STANDARD_TABLES)
    return next(named, None) or next(standard, basis.table)


def _as_stored(stored: Stored) -> tuple[Settings, dict[str, LifeTable]]:
    """Its settings, naming its own copies of their files, and its tables under those names."""
    if (settings := stored.settings()) is None:
        raise NotEstimable(
            f"No roll-forward of the estimate: the settings of {stored.name} cannot be read. "
            "Book that date again, with --replace."
        )
    copies = stored.copies
    tables = stored.tables()
    files = {name: path for name, path in copies.items() if name not in tables}
    return provenance.with_files(settings, files), tables


def _assumptions(settings: Settings, hashes: dict[str, str], day: date) -> list[object]:
    """Equal for settings that value a claim alike, given the same life tables."""
    basis = settings.bases[0]
    files = {name: sha for name, sha in hashes.items() if name not in table_names(basis)}
    return [
        provenance.with_files(basis, files).model_dump(exclude={"name"}),
        settings.unpaid.model_dump(exclude={"backtest"}),
        provenance.with_files(settings.valuation.retentions, files),
        [each.model_dump(exclude={"reason"}) for each in _methods(settings, day)],
    ]


def _methods(settings: Settings, day: date) -> list[Override]:
    """The choices of method that held on `day`, as standing ones. A dated one has the last word."""
    held = [o for o in settings.overrides if o.method and o.valuation_date in (None, day)]
    chosen = {
        (each.claim_number, each.carrier, each.source, each.injury_year): each
        for each in sorted(held, key=lambda each: each.valuation_date is not None)
    }
    return [each.model_copy(update={"valuation_date": None}) for each in chosen.values()]


def _for_sources(overrides: tuple[Override, ...], inputs: Inputs) -> tuple[Override, ...]:
    names = {None, *(source.name for source in inputs.settings.sources), *inputs.former_names}
    return tuple(each for each in overrides if each.source in names)


def _recipe(settings: Settings, name: str) -> list[object]:
    """The [[table]] sections that lead from a fit to the table of this name."""
    specs, found = {spec.name: spec for spec in settings.tables}, []
    while spec := specs.pop(name, None):
        found.append(spec.model_dump())
        name = spec.base or ""
    return list(found)


def _is_same(one: LifeTable, other: LifeTable) -> bool:
    """A fit made twice from the same data may differ in its last digits."""

    def numbers(table: LifeTable) -> list[FloatArray]:
        scale = table.improvement
        facts = [table.first_age, table.last_age, table.steps_per_year]
        facts += [scale.first_age, scale.first_year, scale.base_year] if scale else []
        parts = (table.force, scale.rates if scale else {})
        return [
            np.array(facts, dtype=float),
            *(each[sex] for each in parts for sex in sorted(each)),
        ]

    ours, theirs = numbers(one), numbers(other)
    return len(ours) == len(theirs) and all(
        np.shape(a) == np.shape(b) and np.allclose(a, b, rtol=1e-9, atol=0)
        for a, b in zip(ours, theirs, strict=True)
    )
