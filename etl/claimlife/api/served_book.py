"""A project's book, read from its served warehouse once for any number of estimates."""

import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

import pandas as pd
import sqlalchemy

from claimlife.analyses.inputs import Inputs
from claimlife.analyses.unpaid.known_book import KnownBook
from claimlife.errors import ClaimlifeError
from claimlife.files import signature
from claimlife.pipeline.stage_digests import MODELS, BuildInputs, side_files
from claimlife.project import Project
from claimlife.settings import Settings, load_settings
from claimlife.tables import input_files
from claimlife.warehouse.attaching import attached, in_memory
from claimlife.warehouse.claim_labels import CLAIM_LABELS
from claimlife.warehouse.connection import read_frame
from claimlife.warehouse.dbt_folder import own_files
from claimlife.warehouse.served import log_of, served_file

_HAS_STAGES = "from duckdb_tables() where schema_name = 'raw' and table_name = 'stages'"


@dataclass(frozen=True, eq=False)
class ServedBook:
    project: Project
    inputs: Inputs
    stale: frozenset[str]
    """The stages that a refresh would run again, were the claim files the same."""

    @classmethod
    def read(
        cls, project: Project, settings: Settings, connection: sqlalchemy.Connection
    ) -> "ServedBook":
        if read_frame(connection, _HAS_STAGES).empty:
            raise ClaimlifeError(
                f"An earlier release built {project.warehouse}. Run claimlife.refresh() first."
            )
        day = read_frame(connection, "select max(as_of) from audit.build").iloc[0, 0]
        as_of = None if pd.isna(day) else pd.Timestamp(str(day)).date()
        inputs = Inputs.of(project, settings, connection, as_of)
        files = inputs.read("select file, sha256, source from raw.files order by file_id")
        used = [dict(zip(files.columns, row, strict=True)) for row in files.to_numpy()]
        now = BuildInputs(
            project, settings, used + side_files(project, settings), as_of, {}
        ).digests()
        served = dict(inputs.read("select stage, digest from raw.stages").to_numpy())
        book = cls(project, inputs, frozenset(s for s in now if served.get(s) != now[s]))
        book.require([MODELS])
        return book

    @cached_property
    def book(self) -> KnownBook:
        return KnownBook.now(self.inputs)

    @cached_property
    def labels(self) -> pd.DataFrame:
        """The key and number of each of the book's claims."""
        labels = self.inputs.read(f"select claim_id, claim_key, claim_number from ({CLAIM_LABELS})")
        return self.book.claims[["claim_id"]].merge(labels, how="left")

    def require(self, stages: Iterable[str]) -> None:
        for stage in sorted(self.stale.intersection(stages)):
            what = "models" if stage == MODELS else f'study "{stage}"'
            raise ClaimlifeError(
                f"{self.project.warehouse} is out of date in its {what}: the settings, a file that "
                "they name or claimlife itself has changed since.\nRun claimlife.refresh() first."
            )


class _Latest:
    """One book is kept, since a large one takes much memory. Its file is open only while used."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._kept: dict[object, ServedBook] = {}

    @cached_property
    def _connection(self) -> sqlalchemy.Connection:
        return in_memory()

    @contextmanager
    def book_of(self, project: Project) -> Iterator[ServedBook]:
        with self._lock:
            files = [served_file(project), log_of(project.warehouse), project.settings_file]
            touched, settings = signature(files), load_settings(project)
            named = [project.root / name for name in input_files(project, settings)]
            with attached(self._connection, project, settings.resources):
                # A refresh may have replaced the file since it was looked at.
                built = read_frame(self._connection, "select built_at from audit.build")
                key = (touched, signature([*named, *own_files(project)]), *built["built_at"])
                if key not in self._kept:
                    self._kept.clear()
                    self._kept[key] = ServedBook.read(project, settings, self._connection)
                yield self._kept[key]


served_book = _Latest().book_of
