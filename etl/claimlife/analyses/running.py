"""Runs analyses on a warehouse: shows each what it has declared, and stores what it gives."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from typing import Any, Protocol

import pandas as pd
import sqlalchemy

from claimlife.actuarial.mortality.life_table import LifeTable
from claimlife.analyses import plan
from claimlife.analyses.analysis import Analysis, DatedPart, Part
from claimlife.analyses.fitted_tables import StoredFits, fits_in_use
from claimlife.analyses.inputs import Inputs, Warehouse
from claimlife.analyses.needs import earlier_analyses, studies_behind
from claimlife.analyses.results import Keep, Note, Query, Result, Rows
from claimlife.errors import NotEstimable, Undeclared
from claimlife.memory import return_free_memory
from claimlife.project import Project
from claimlife.settings import Settings
from claimlife.tables import Library
from claimlife.warehouse.connection import append_frame, append_query, is_large, native, read_frame
from claimlife.warehouse.valuation_date import valuation_date_in

NOTES = "raw.analysis_notes"
"""Each analysis's own, so that they outlast a refresh which does not rerun it."""
WRITTEN_LAST = {NOTES, "results.notes", "audit.build", "audit.checksums", "raw.stages"}


class SideBuilds(Protocol):
    def __call__(
        self,
        *,
        as_of: date | None = None,
        alternative: str | None = None,
        models: Sequence[str] | None = None,
        views: Sequence[str] = (),
        analyses: Sequence[Analysis] = (),
        kept_for: str | None = None,
    ) -> AbstractContextManager["Runner"]:
        """A scratch warehouse with `models` and those before them, or else all, and `analyses` run.

        It lasts until the analyses end, or while the one that it is `kept_for` still asks for it.
        """


@dataclass(frozen=True)
class Runner:
    project: Project
    settings: Settings
    connection: sqlalchemy.Connection
    as_of: date | None = None
    side_builds: SideBuilds | None = None
    given_tables: Mapping[str, LifeTable] = field(default_factory=dict)

    def run(self, analysis: Analysis) -> list[Keep]:
        """Store what it gives, and return its files. If it is NotEstimable, only warnings stay."""
        inputs, driver = self.inputs_for(analysis), native(self.connection)
        notes: list[Note] = []
        to_keep: list[Keep] = []
        has_committed = False
        others = self._others_rows(analysis)
        driver.execute("begin")
        try:
            for result in analysis.run(inputs):
                _refuse_undeclared(analysis, inputs, result)
                if isinstance(result, Rows):
                    append_frame(self.connection, result.table, result.frame)
                    if is_large(result.frame):
                        # Until then DuckDB holds memory for the rows, outside its own limit.
                        driver.execute("commit; begin")
                        has_committed = True
                elif isinstance(result, Query):
                    append_query(self.connection, result.table, result.sql, result.parameters)
                elif isinstance(result, Note):
                    notes.append(result)
                else:
                    to_keep.append(result)
                del result  # It may be large, and the next may be too.
            if self._others_rows(analysis) != others:
                raise Undeclared("Giving rows of these dates")
        except NotEstimable as reason:
            driver.execute("rollback")
            if has_committed:
                self.forget([analysis])
            notes = [
                *(note for note in notes if note.kind == "warning"),
                Note("skipped", str(reason)),
            ]
            to_keep = []
        except Undeclared as error:
            error.add_note(f'It is used by "{analysis.name}".')
            raise
        else:
            driver.execute("commit")
        if has_committed:
            return_free_memory()
        rows = pd.DataFrame(map(vars, notes))
        append_frame(self.connection, NOTES, rows.assign(name=analysis.name, position=rows.index))
        return to_keep

    def inputs_for(self, analysis: Analysis) -> Inputs:
        whole = Library(self.project.root, self.settings)
        readable = (name for each in earlier_analyses(analysis, whole) for name in each.tables)
        # What the models were built from is as open as they are.
        others = plan.BEFORE_MODELS if analysis.feeds_models else plan.AFTER_MODELS
        results = {name for each in others for name in each.tables} | WRITTEN_LAST
        warehouse = Warehouse(
            self.connection, frozenset(results).difference(readable, analysis.reads)
        )
        return Inputs(
            self.settings.only((*analysis.settings, "resources")),
            warehouse,
            Library(whole.folder, whole.settings, StoredFits(warehouse.read), self.given_tables),
            self.as_of,
            {name: self.project.history / name for name in analysis.history},
            partial(self._side_build, self.side_builds, analysis) if self.side_builds else None,
            fits_in_use(whole) if analysis.sees_fits_in_use else None,
            answer=self._answer(analysis),
        )

    def forget(self, analyses: Iterable[Analysis]) -> None:
        """Take out all that they gave, so that they can be run again."""
        driver = native(self.connection)
        driver.execute("begin")
        for analysis in analyses:
            for each in (*analysis.gives, Part(NOTES, "name", analysis.name)):
                rows = each if isinstance(each, str) else f"{each.table} where {each.condition}"
                driver.execute(f"delete from {rows}")
        driver.execute("commit")

    def gather_notes(self) -> list[dict[str, Any]]:
        """Fill results.notes, in the order of the plan, and return its rows."""
        order = {analysis.name: place for place, analysis in enumerate(plan.ANALYSES)}
        topics = {analysis.name: analysis.topic for analysis in plan.ANALYSES}
        notes = read_frame(self.connection, f"from {NOTES}")
        notes = notes.assign(analysis=notes["name"].map(topics), order=notes["name"].map(order))
        notes = notes.sort_values(
            ["is_headline", "order", "position"], ascending=[False, True, True]
        )
        notes = notes[["analysis", "kind", "message", "amount"]]
        notes = notes[~(notes.duplicated() & (notes["kind"] == "skipped"))].reset_index(drop=True)
        native(self.connection).execute("delete from results.notes")
        append_frame(self.connection, "results.notes", notes.assign(position=notes.index + 1))
        rows = notes.astype(object).where(notes.notna(), None).to_dict("records")
        return [{str(name): value for name, value in row.items()} for row in rows]

    def _answer(self, analysis: Analysis) -> bool | None:
        if analysis.asks is None:
            return None
        day = valuation_date_in(native(self.connection))
        return analysis.asks(self.project, self.settings, day or date.max)

    def _others_rows(self, analysis: Analysis) -> list[object]:
        """How many there are in each table of which it gives only some dates."""
        parts = (each for each in analysis.gives if isinstance(each, DatedPart))
        queries = (f"select count(*) from {p.table} where not ({p.condition})" for p in parts)
        return [native(self.connection).execute(query).fetchall() for query in queries]

    @contextmanager
    def _side_build(
        self,
        build: SideBuilds,
        analysis: Analysis,
        *,
        as_of: date | None = None,
        alternative: str | None = None,
        rerun: Sequence[str] = (),
        models: Sequence[str] | None = None,
        views: Sequence[str] = (),
        fits: Collection[str] | None = None,
        keep: bool = True,
    ) -> Iterator[Inputs]:
        for name in set(rerun).difference(analysis.after):
            raise Undeclared(f'The analysis "{name}"')
        library = Library(self.project.root, self.settings)
        asked = (plan.FITTED_BY.get(kind) for kind in fits or ())
        wanted = {*(studies_behind(analysis, library) if fits is None else asked), *rerun}
        for each in reversed(plan.ANALYSES):
            if each.name in wanted:
                wanted |= {earlier.name for earlier in earlier_analyses(each, library)}
        with build(
            as_of=as_of,
            alternative=alternative,
            models=models,
            views=views,
            analyses=[each for each in plan.ANALYSES if each.name in wanted],
            kept_for=analysis.name if keep else None,
        ) as side:
            yield side.inputs_for(analysis)


def _refuse_undeclared(analysis: Analysis, inputs: Inputs, result: Result) -> None:
    if isinstance(result, Keep) and not any(
        map(result.path.is_relative_to, inputs.history_folders.values())
    ):
        raise Undeclared(f"The folder of {result.path}")
    if isinstance(result, Query):
        inputs.warehouse.check(result.sql)
    whole = {
        each if isinstance(each, str) else each.table
        for each in analysis.gives
        if not isinstance(each, Part)
    }
    if isinstance(result, Rows | Query) and result.table not in whole:
        is_own_part = isinstance(result, Rows) and any(
            part.table == result.table and result.frame[part.column].eq(part.value).all()
            for part in analysis.gives
            if isinstance(part, Part)
        )
        if not is_own_part:
            raise Undeclared(f"Giving these rows of {result.table}")
