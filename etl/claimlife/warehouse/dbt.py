"""Runs dbt against one DuckDB file. dbt takes seconds to import, so that waits until it is run."""

import json
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from claimlife import duck
from claimlife.collecting import seldom_collecting
from claimlife.errors import ClaimlifeError
from claimlife.files import sha256_of
from claimlife.progress import detail, log
from claimlife.settings.resources import Resources
from claimlife.warehouse.failed_tests import first_failure

_DATABASE_VARIABLE = "CLAIMLIFE_DBT_DATABASE"


@dataclass(frozen=True)
class Dbt:
    folder: Path
    database: Path
    resources: Resources
    variables: Mapping[str, object]
    """Enumerations, numbers, dates and checked names only: dbt would run other text as Jinja."""
    output: Mapping[str, object] | None = None
    """The profile of another engine, to run on in place of `database`."""
    manifest: Any = None
    """The project as dbt has already parsed it."""

    def build(self, *selection: str) -> None:
        """Build and test the selected models, or raise an error that says which failed."""
        self._report(self.quietly("build", *selection))

    def run(self, *selection: str) -> None:
        """The same, with no tests."""
        self._report(self.quietly("run", *selection))

    def quietly(self, *arguments: str) -> Any:
        """What a command of dbt's returns."""
        quiet = ["--log-level", "none", "--log-level-file", "none", "--no-write-json"]
        with _without_dbt_options():
            outcome = self.invoke([*arguments, *quiet], callbacks=[_show_node])
        if isinstance(outcome.exception, KeyboardInterrupt):
            raise outcome.exception
        if outcome.exception:
            raise ClaimlifeError(f"dbt could not run: {_tidy(str(outcome.exception))}")
        return outcome.result

    def _report(self, results: Any) -> None:
        failures = [
            self._describe(result) for result in results if result.status in ("error", "fail")
        ]
        if failures:
            raise ClaimlifeError("\n".join(failures))
        for result in results:
            log.debug("%s: %.2f s", result.node.name, result.execution_time)
            if result.status == "warn":
                log.warning(self._describe(result))

    @seldom_collecting()
    def invoke(self, arguments: Sequence[str], callbacks: Sequence[Any] = ()) -> Any:
        from dbt.adapters.duckdb.connections import DuckDBConnectionManager
        from dbt.cli.main import dbtRunner

        # The path goes by the environment because dbt reads a profile as Jinja.
        os.environ[_DATABASE_VARIABLE] = str(self.database)
        (self.folder / "profiles.yml").write_text(json.dumps(self._profile()), encoding="utf-8")
        options = {
            "--project-dir": self.folder,
            "--profiles-dir": self.folder,
            "--profile": "claimlife",
            "--target": "warehouse",
            "--log-path": self.folder / "target",
            "--vars": json.dumps(self.variables, default=str),
        }
        flags = [str(part) for option in options.items() for part in option]
        try:
            with _sealing(self.folder / "target" / "partial_parse.msgpack"):
                return dbtRunner(self.manifest, list(callbacks)).invoke(
                    [*arguments, *flags, "--no-send-anonymous-usage-stats", "--no-version-check"]
                )
        finally:
            # Otherwise dbt holds the file's lock until the process ends.
            DuckDBConnectionManager.close_all_connections()

    def _describe(self, result: Any) -> str:
        node = result.node
        place = node.original_file_path.replace("\\", "/").removeprefix("own/")
        if result.status == "error":
            return f"{node.name} ({place}) could not be built: {_tidy(result.message)}"
        return (
            f"The data test {node.name} ({place}) failed on {result.failures:,} rows"
            f"{first_failure(self._rows, node.compiled_code)}. "
            f"Its query is in {Path('.claimlife', self.folder.name, 'target', 'compiled')}."
        )

    def _rows(self, sql: str) -> list[dict[str, Any]]:
        if self.output:
            from pyspark.sql import SparkSession

            return [row.asDict() for row in SparkSession.active().sql(sql).collect()]
        with duck.connect(self.database, resources=self.resources) as connection:
            return list(connection.execute(sql).to_arrow_table().to_pylist())

    def _profile(self) -> dict[str, Any]:
        output = self.output or {
            "type": "duckdb",
            "path": f"{{{{ env_var('{_DATABASE_VARIABLE}') }}}}",
            "schema": "custom",
            "threads": 1,
            "config_options": duck.configuration(self.resources),
            "settings": {
                "enable_progress_bar": False,
                "preserve_insertion_order": False,
                # It would hold all the reports in memory for a model that reads them twice.
                "disabled_optimizers": "common_subplan",
            },
        }
        return {"claimlife": {"target": "warehouse", "outputs": {"warehouse": output}}}


@contextmanager
def _sealing(parse: Path) -> Iterator[None]:
    """dbt runs the SQL in its saved parse unchecked, so one that is not as it was left must go."""
    seal = parse.with_suffix(".sha256")
    if parse.exists() and not (seal.exists() and seal.read_bytes() == sha256_of(parse).encode()):
        parse.unlink()
    yield
    if parse.exists():
        seal.write_bytes(sha256_of(parse).encode())


@contextmanager
def _without_dbt_options() -> Iterator[None]:
    """Options set for somebody's other dbt work could skip our tests or empty our models."""
    names = [name for name in os.environ if re.match(r"DBT_(?!ENV_)", name)]
    hidden = {name: os.environ.pop(name) for name in names}
    try:
        yield
    finally:
        os.environ.update(hidden)


def _show_node(event: Any) -> None:
    if event.info.name == "NodeStart":
        detail(f"Building {event.data.node_info.node_name}")


def _tidy(message: str) -> str:
    without_trace = re.split(r"Stack Trace:|\n\s+at [\w.$/]+\(", message)[0]
    return without_trace.replace("own/", "").strip()
