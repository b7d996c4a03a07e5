"""Builds one warehouse file: raw, then dbt's models, then the analyses."""

import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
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
from claimlife.pipeline import spark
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


@dataclass(frozen=True)
class Build:
    project: Project
    settings: Settings
    intake: Intake
    path: Path
    as_of: date | None = None
    alternative: str | None = None
    is_side: bool = False

    def load(self) -> None:
        """Fill the raw schema, and make every results table, empty."""
        given_specification(self.settings)  # A mistyped formula is refused before the long work.
        if self._on_spark:
            spark.check_ready(self.project)
        if not self.is_side:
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
        dbt_folder.lay_out(self._dbt.folder, self.project, self._model_settings, unit_tests=False)
        if self._on_spark:
            # A side build's Parquet goes when its scratch folder does.
            folder = (
                self.path.parent / "parquet" if self.is_side else spark.new_folder(self.project)
            )
            if self.project.warehouse.exists():
                self.project.spark_builds.mkdir(exist_ok=True)
                restrict(self.project.spark_builds, self.project.warehouse)
            spark.transform(
                self.project, self._model_settings, self.intake, self.as_of, self._dbt, folder
            )
        else:
            self._dbt.build("--exclude", f"path:{dbt_folder.OWN}")

    def analyse(
        self, analyses: Sequence[Analysis] = plan.AFTER_MODELS
    ) -> tuple[list[dict[str, Any]], list[tuple[Path, bytes]]]:
        """Returns all the warehouse's notes, and the files to keep once it is served."""
        to_keep = []
        with self._runner() as runner:
            limit = self.settings.resources.beside_analyses().memory_limit
            native(runner.connection).execute(f"set memory_limit = {duck.literal(limit)}")
            # What would be written out on the way would mostly be written again at the end.
            native(runner.connection).execute("set checkpoint_threshold = '64MiB'")
            for analysis in analyses:
                detail(f"Analysing {analysis.topic}")
                to_keep += [(kept.path, kept.content) for kept in runner.run(analysis)]
            for side in self.path.parent.glob("side-*"):
                shutil.rmtree(side, ignore_errors=True)
            return runner.gather_notes(), to_keep

    def forget(self, analyses: Sequence[Analysis]) -> None:
        """In a copy of the served warehouse, take out what these gave."""
        given_specification(self.settings)
        with self._runner() as runner:
            runner.forget(analyses)

    def finish(
        self, fingerprint: str, digests: Mapping[str, str], rerun: Sequence[Analysis] | None = None
    ) -> None:
        """Build the project's own models, which may read results too, and label the file.

        `rerun` is all that has been run, if this is a copy of the served warehouse.
        """
        is_whole = rerun is None or dbt_folder.may_read_results(self.project)
        if is_whole and dbt_folder.own_files(self.project):
            self._build_own_models()
        with duck.connect(self.path, resources=self.settings.resources) as connection:
            connection.execute("delete from audit.build; delete from raw.stages")
            connection.execute(
                "insert into audit.build values (?, ?, now() at time zone 'UTC', ?, ?)",
                [
                    fingerprint,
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
        dbt_folder.lay_out(self._dbt.folder, self.project, self._model_settings, unit_tests=False)
        self._dbt.build("--select", f"path:{dbt_folder.OWN}", "--full-refresh")

    @contextmanager
    def side_build(
        self,
        *,
        as_of: date | None = None,
        alternative: str | None = None,
        models: Sequence[str] | None = None,
    ) -> Iterator[Runner]:
        """One of only some `models` lasts until the analyses end, for others that want its date."""
        is_shared = bool(models) and not (alternative or self._on_spark)
        folder = self.path.parent / (f"side-{as_of}" if is_shared else "side")
        side = replace(
            self,
            path=folder / self.path.name,
            as_of=as_of or self.as_of,
            alternative=alternative,
            is_side=True,
        )
        try:
            if not folder.exists():
                folder.mkdir()
                side.load()
            if is_shared:
                self._parsed.run(side.path, models or ())
            else:
                side.transform()
            with side._runner() as runner:
                yield runner
        finally:
            if not is_shared:
                shutil.rmtree(folder, ignore_errors=True)

    @cached_property
    def valuation_date(self) -> date:
        """Once the models are built."""
        with duck.connect(self.path, resources=self.settings.resources) as connection:
            query = "select max(valuation_date) from intermediate.int_books"
            [(day,)] = connection.execute(query).fetchall()
        return day or date.max

    @cached_property
    def _parsed(self) -> Parsed:
        dbt_folder.lay_out(self._dbt.folder, self.project, self._model_settings, unit_tests=False)
        return Parsed.of(self._dbt)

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
