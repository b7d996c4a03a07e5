"""Builds one warehouse file: raw, then dbt's models, then the analyses."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Any

from claimlife import __version__, duck
from claimlife.access import restrict
from claimlife.analyses import plan
from claimlife.analyses.analysis import Analysis
from claimlife.analyses.running import WRITTEN_LAST, Runner
from claimlife.analyses.termination.specification import given_specification
from claimlife.errors import ClaimlifeError
from claimlife.ingest import Intake, load_raw
from claimlife.pipeline import finished_build, side_warehouses, spark
from claimlife.pipeline.side_warehouses import SideWarehouse, SideWarehouses
from claimlife.pipeline.stage_digests import MODELS, BuildInputs
from claimlife.pipeline.variables import MODEL_SETTINGS, dbt_variables
from claimlife.progress import detail
from claimlife.project import Project
from claimlife.settings import Settings
from claimlife.warehouse import dbt_folder
from claimlife.warehouse.carry_over import list_built_objects
from claimlife.warehouse.catalog import catalog, create_empty, write_comments
from claimlife.warehouse.checksums import record_checksums
from claimlife.warehouse.connection import native, writing
from claimlife.warehouse.dbt import Dbt
from claimlife.warehouse.dbt_parsed import Parsed
from claimlife.warehouse.valuation_date import valuation_date_in


@dataclass(frozen=True)
class Build:
    project: Project
    settings: Settings
    intake: Intake
    path: Path
    as_of: date | None = None
    alternative: str | None = None
    is_side: bool = False
    digests: Mapping[str, str] = field(default_factory=dict)
    """Of each stage. They tell what may be used again of an earlier refresh's side builds."""

    def load(self) -> None:
        """Fill the raw schema, and make every results table, empty."""
        given_specification(self.settings)  # A mistyped formula is refused before the long work.
        if self._on_spark:
            spark.check_ready(self.project)
        if not self.is_side:
            side_warehouses.discard_all(self.project)
            if self.project.spark_builds.exists():
                finished_build.discard(self.project)  # Its Parquet is among the unused.
            spark.clear_unused(self.project)
        with duck.connect(self.path, resources=self.settings.resources) as connection:
            load_raw(connection, self.intake, self.as_of, in_place=self._on_spark)
            if not connection.execute("from raw.evaluations limit 1").fetchall():
                raise ClaimlifeError(self._nothing_to_build())
            connection.begin()
            for table in catalog(self._model_settings).values():
                if table.is_source and table.columns:
                    create_empty(connection, table, is_large=self.intake.is_large)
            connection.commit()
        with self._runner() as runner:
            for analysis in plan.BEFORE_MODELS:
                runner.run(analysis)

    def transform(self) -> None:
        """Build and test our dbt models."""
        dbt = self._laid_out
        if self._on_spark:
            # A side build's Parquet goes when its scratch folder does.
            folder = (
                self.path.parent / "parquet" if self.is_side else spark.new_folder(self.project)
            )
            if self.project.warehouse.exists():
                self.project.spark_builds.mkdir(exist_ok=True)
                restrict(self.project.spark_builds, self.project.warehouse)
            spark.transform(
                self.project, self._model_settings, self.intake, self.as_of, dbt, folder
            )
        else:
            dbt.build("--exclude", f"path:{dbt_folder.OWN}")

    def analyse(
        self, rerun: Sequence[Analysis] | None = None
    ) -> tuple[list[dict[str, Any]], list[tuple[Path, bytes]]]:
        """Returns all the warehouse's notes, and the files to keep once it is served.

        `rerun` is all that is to be run, if this is a copy of the served warehouse.
        """
        analyses, to_keep = plan.AFTER_MODELS if rerun is None else rerun, []
        with self._runner() as runner, self.sides.in_use([each.name for each in analyses]):
            if rerun:
                given_specification(self.settings)
                runner.forget(rerun)
            limit = self.settings.resources.beside_analyses().memory_limit
            native(runner.connection).execute(f"set memory_limit = {duck.literal(limit)}")
            # What would be written out on the way would mostly be written again at the end.
            native(runner.connection).execute("set checkpoint_threshold = '64MiB'")
            for analysis in analyses:
                detail(f"Analysing {analysis.topic}")
                to_keep += [(kept.path, kept.content) for kept in runner.run(analysis)]
            return runner.gather_notes(), to_keep

    def finish(self, made_from: BuildInputs, rerun: Sequence[Analysis] | None = None) -> None:
        """Build the project's own models, which may read results too, and label the file."""
        is_whole = rerun is None or dbt_folder.may_read_results(self.project)
        if is_whole and dbt_folder.own_files(self.project):
            self._build_own_models()
        with duck.connect(self.path, resources=self.settings.resources) as connection:
            digests = made_from.valued_at(valuation_date_in(connection)).digests()
            connection.execute("delete from audit.build; delete from raw.stages")
            connection.execute(
                "insert into audit.build values (?, ?, now() at time zone 'UTC', ?, ?)",
                [
                    made_from.fingerprint,
                    __version__,
                    self.as_of,
                    self.settings.model_dump_json(by_alias=True),
                ],
            )
            connection.execute(
                "insert into raw.stages select unnest(?), unnest(?)",
                [list(digests), list(digests.values())],
            )
            if is_whole:
                write_comments(connection, self.settings)
                list_built_objects(connection)
            changed = WRITTEN_LAST.union(*(analysis.tables for analysis in rerun or ()))
            record_checksums(connection, None if is_whole else changed)
            connection.execute("checkpoint")

    def _build_own_models(self) -> None:
        """From nothing, as they were first built, even if they are incremental."""
        with duck.connect(self.path, resources=self.settings.resources) as connection:
            connection.execute("delete from audit.build")
        self._laid_out.build("--select", f"path:{dbt_folder.OWN}", "--full-refresh")

    @contextmanager
    def side_build(
        self,
        *,
        as_of: date | None = None,
        alternative: str | None = None,
        models: Sequence[str] | None = None,
        views: Sequence[str] = (),
        analyses: Sequence[Analysis] = (),
        kept_for: str | None = None,
    ) -> Iterator[Runner]:
        """As `SideBuilds` in analyses/running.py describes it."""
        models = None if self._on_spark else models
        parts = (as_of, alternative, "whole" if models is None else None)
        name = "-".join(str(part) for part in parts if part)
        held = self.sides.open(name)
        side = replace(
            self, path=held.path, as_of=as_of or self.as_of, alternative=alternative, is_side=True
        )
        try:
            if not held.path.exists():
                side.load()
                if models is None:
                    side.transform()
            if models is not None:
                self._add_models(held, models, views)
        except BaseException:
            self.sides.discard(name)
            raise
        held.users = sorted({*held.users, kept_for} if kept_for else held.users)
        with side._runner() as runner:
            ran = held.analyses
            stale = [name for name in ran if ran[name] != self.digests.get(name)]
            # One that failed part-way may have left rows.
            runner.forget([*plan.named(*stale), *(a for a in analyses if a.name not in ran)])
            held.analyses = ran = {name: ran[name] for name in ran if name not in stale}
            for each in (each for each in analyses if each.name not in ran):
                runner.run(each)
                ran[each.name] = self.digests.get(each.name, "")
            yield runner

    def _add_models(self, side: SideWarehouse, models: Sequence[str], views: Sequence[str]) -> None:
        """A view gives the same rows, so a later refresh does not start dbt only to store them."""
        defined = {*side.tables, *side.views}
        if defined.issuperset(views) and set(side.tables if side.is_new else defined) >= {*models}:
            return
        tables = self._parsed.with_parents(models).difference(side.tables, {*views} - {*models})
        others = self._parsed.with_parents(views) - defined - tables
        self._parsed.run(side.path, tables, others)
        side.tables, side.views = sorted({*side.tables, *tables}), sorted({*side.views, *others})

    @cached_property
    def sides(self) -> SideWarehouses:
        # Under Spark, their views name their Parquet by its whole path.
        place = self.project.root if self._on_spark else ""
        return SideWarehouses(self.project, f"{self.digests.get(MODELS)}{place}")

    @cached_property
    def _parsed(self) -> Parsed:
        return Parsed.of(self._laid_out)

    @cached_property
    def _laid_out(self) -> Dbt:
        dbt_folder.lay_out(self._dbt.folder, self.project, self._model_settings, unit_tests=False)
        return self._dbt

    @contextmanager
    def _runner(self) -> Iterator[Runner]:
        with writing(self.path, self.settings.resources) as connection:
            yield Runner(self.project, self.settings, connection, self.as_of, self.side_build)

    @property
    def _model_settings(self) -> Settings:
        return self.settings.only((*MODEL_SETTINGS, "resources"))

    @property
    def _on_spark(self) -> bool:
        return self.settings.engine == "spark"

    @property
    def _dbt(self) -> Dbt:
        variables = dbt_variables(self._model_settings) | {"alternative": self.alternative}
        variables["has_ledgers"] = any(file.summary.extracts for file in self.intake.files)
        if self.intake.is_large:
            variables |= {"compression": duck.COMPRESSION, "unique_text": duck.UNIQUE_TEXT}
        folder = self.project.work / ("dbt-side" if self.is_side else "dbt")
        return Dbt(folder, self.path, self.settings.resources, variables)

    def _nothing_to_build(self) -> str:
        if self.as_of and self.intake.files:
            return f"No evaluation is dated {self.as_of} or earlier. Choose a later date."
        patterns = ", ".join(source.files for source in self.settings.sources)
        if not self.intake.files:
            return (
                f"There are no claim files yet. Put some in {patterns}, then refresh."
                if patterns
                else "claimlife.toml has no [[source]]. Add one, with a name and its files."
            )
        return f"The files in {patterns} gave no reports. Check each source's `where`."
