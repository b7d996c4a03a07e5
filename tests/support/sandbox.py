"""A warehouse that a test fills by hand, and runs analyses on as a refresh would."""

from dataclasses import dataclass, field

from claimlife.analyses import plan
from claimlife.analyses.analysis import Analysis
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.running import NOTES, Runner
from claimlife.settings import Settings
from claimlife.warehouse.connection import append_frame, native, read_frame


@dataclass
class Sandbox:
    project: object
    settings: Settings
    connection: object
    as_of: object = None
    side_builds: object = None
    given_tables: dict = field(default_factory=dict)
    """Life tables that stand in place of those of their names."""
    pending: list = field(default_factory=list)
    """The path and content of each file that the analyses would keep."""

    @property
    def runner(self):
        given = (self.as_of, self.side_builds, self.given_tables)
        return Runner(self.project, self.settings, self.connection, *given)

    @property
    def inputs(self):
        """With nothing hidden."""
        whole = Inputs.of(self.project, self.settings, self.connection, self.as_of)
        return whole.with_tables(self.given_tables)

    @property
    def notes(self):
        notes = self.read(f"from {NOTES}").astype(object)
        return list(notes.where(notes.notna(), None).itertuples(index=False))

    def read(self, sql, **parameters):
        return read_frame(self.connection, sql, **parameters)

    def write(self, table, frame):
        append_frame(self.connection, table, frame)

    def execute(self, sql, *parameters):
        native(self.connection).execute(sql, parameters)

    def table(self, name):
        return self.inputs.table(name)

    def run(self, *analyses):
        """Each is a name in the plan, or a function. One that is in no plan may only give notes."""
        for each in analyses:
            found = (known for known in plan.ANALYSES if each in (known.name, known.run))
            analysis = next(found, None) or Analysis(
                each.__name__, each, settings=tuple(Settings.model_fields)
            )
            self.pending += [(kept.path, kept.content) for kept in self.runner.run(analysis)]
        return self

    def rerun(self, *names):
        self.runner.forget(plan.named(*names))
        return self.run(*names)
