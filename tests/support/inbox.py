"""A project taken as far as the raw schema, which needs no dbt."""

import io
import zipfile
from pathlib import Path

import openpyxl
import pytest

from claimlife import duck
from claimlife.errors import ClaimlifeError
from claimlife.ingest import load_raw, take_in
from claimlife.project import Project
from claimlife.settings import load_settings

CASES = Path(__file__).parents[1] / "fixtures" / "files"
HEADER = "claim_number,evaluation_date,injury_date,status,total_paid"


def loss_run(paid, evaluated="2020-12-31"):
    """A file with one open claim for each entry of `paid`."""
    rows = [f"{claim},{evaluated},2010-05-06,open,{amount}" for claim, amount in paid.items()]
    return "\n".join([HEADER, *rows, ""])


def xlsx(**sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
    workbook.save(saved := io.BytesIO())
    return saved.getvalue()


def zipped(members):
    with zipfile.ZipFile(saved := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as packed:
        for name, content in members.items():
            packed.writestr(name, content)
    return saved.getvalue()


class Inbox:
    def __init__(self, root):
        self.root, self.project = root, Project(root)
        (root / "inbox").mkdir(parents=True)
        self.configure()

    def configure(self, more="", name="tpa", files="inbox/*"):
        toml = f'[[source]]\nname = "{name}"\nfiles = "{files}"\n{more}\n'
        self.project.settings_file.write_text(toml, encoding="utf-8")
        return self

    def put(self, content, name="run.csv"):
        path = self.root / "inbox" / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return self

    def remove(self, name):
        (self.root / "inbox" / name).unlink()
        return self

    def load(self, as_of=None):
        self.intake = take_in(self.project, load_settings(self.project))
        self.connection = duck.connect()
        load_raw(self.connection, self.intake, as_of)
        return self

    def refusal(self):
        with pytest.raises(ClaimlifeError) as refused:
            self.load()
        return str(refused.value)

    def rows(self, sql):
        return self.connection.execute(sql).fetchall()

    def reports(self, columns):
        return self.rows(f"select {columns} from raw.claim_reports order by file_id, line")

    def column(self, name):
        return [value for (value,) in self.reports(name)]

    def paid(self):
        reports = self.reports("claim_number, total_paid")
        assert len(dict(reports)) == len(reports), "a claim is counted twice"
        return dict(reports)

    def rejects(self):
        return dict(self.rows("select line, reason from raw.rejects"))

    def warnings(self):
        """Each warning about a reading, with its amount."""
        return dict(self.rows("select message, amount from raw.readings where is_warning"))

    def counts(self):
        """Rows read, loaded, filtered and rejected, over all files."""
        kinds = ("read", "loaded", "filtered", "rejected")
        return self.rows(f"select {', '.join(f'sum(rows_{k})' for k in kinds)} from raw.files")[0]
