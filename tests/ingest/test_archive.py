import json
import shutil

import pytest

from claimlife import duck
from claimlife.ingest import archive, intake, load_raw, reader
from support.inbox import loss_run

SECOND = '[[source]]\nname = "other"\nfiles = "inbox/other/*"\n'


@pytest.fixture
def parsed(monkeypatch):
    """The names of the files parsed so far."""
    names, parse = [], reader.parse

    def noting(path, name, *others):
        names.append(name)
        return parse(path, name, *others)

    monkeypatch.setattr(reader, "parse", noting)
    return names


def test_only_new_content_and_changed_sources_are_parsed(inbox, parsed):
    inbox.configure(SECOND).put(loss_run({"A": 1, "B": 2})).put(loss_run({"A": 4}), "other/o.csv")
    inbox.put("lock", "~$run.csv").put("litter", ".DS_Store").load()
    assert parsed == ["inbox/run.csv", "inbox/other/o.csv"]
    assert len(set(inbox.column("claim_id"))) == 3

    inbox.remove("run.csv").put(loss_run({"A": 1, "B": 2}), "renamed 2021-01-15.csv").load()
    assert (len(parsed), len(inbox.intake.files)) == (2, 2)

    inbox.remove("renamed 2021-01-15.csv").configure('where = { claim_number = "B" }\n' + SECOND)
    assert inbox.load().paid() == {"A": 4, "B": 2}
    assert parsed[2:] == ["inbox/run.csv"]
    assert len(list(inbox.project.archive.glob("cache/*.parquet"))) == 2


def test_reports_left_in_place_are_those_that_would_be_copied(inbox, monkeypatch):
    monkeypatch.setattr(intake, "_LARGE", 1)
    inbox.configure('attributes = ["DOL"]\n' + SECOND).put(loss_run({"A": 4}), "other/o.csv")
    inbox.put(loss_run({"A": 1}).replace("injury_date", "DOL")).load()
    load_raw(viewing := duck.connect(), inbox.intake, None, in_place=True)
    assert inbox.reports("source, dol") == [("other", None), ("tpa", "2010-05-06")]
    for query in ("describe raw.claim_reports", "from raw.claim_reports order by file_id"):
        assert viewing.execute(query).fetchall() == inbox.rows(query)


def test_a_renamed_source_keeps_its_files_and_a_removed_one_is_announced(inbox, caplog):
    inbox.put(loss_run({"A": 1})).load().remove("run.csv")
    assert inbox.configure(name="new").load().column("source") == ["new"]
    assert inbox.configure(name="new", files="elsewhere/*").load().paid() == {}
    assert 'Source "tpa" is no longer in the settings' in caplog.text
    assert inbox.configure(files="elsewhere/*").load().paid() == {"A": 1}


@pytest.mark.parametrize("files", ["inbox/**/*.csv", "./inbox/tpa/", "inbox\\\\tpa\\\\*.csv", "**"])
def test_patterns_find_files_whatever_their_case_and_never_the_archive(inbox, files):
    inbox.configure(files=files).put(loss_run({"A": 1}), "tpa/RUN [1].CSV").load().load()
    assert [arrival.name for arrival in archive.Archive(inbox.project).arrivals()] == [
        "inbox/tpa/RUN [1].CSV"
    ]


def test_a_file_that_two_sources_match_is_refused(inbox):
    inbox.configure(SECOND, files="inbox/**").put(loss_run({"A": 1}), "other/o.csv")
    assert "would count twice" in inbox.refusal()


def test_a_failure_before_the_manifest_is_written_is_recovered_from(inbox, monkeypatch, parsed):
    inbox.put(loss_run({"A": 1}), "a.csv").load().put(loss_run({"B": 2}), "b.csv")
    before = (inbox.project.archive / "manifest.json").read_bytes()

    def full_disk(*_):
        raise OSError("No space left on device")

    for owner, name in [(archive.shutil, "copyfile"), (archive, "write_record")]:
        with monkeypatch.context() as patch:
            patch.setattr(owner, name, full_disk)
            with pytest.raises(OSError, match="No space"):
                inbox.load()
        assert (inbox.project.archive / "manifest.json").read_bytes() == before
    assert inbox.load().paid() == {"A": 1, "B": 2}
    assert parsed == ["inbox/a.csv", "inbox/b.csv"]


def test_a_file_that_changes_while_it_is_read_is_neither_archived_nor_cached(inbox, monkeypatch):
    parse = reader.parse

    def overtaken(*arguments):
        inbox.put(loss_run({"A": 1, "B": 2}))
        return parse(*arguments)

    with monkeypatch.context() as patch:
        patch.setattr(reader, "parse", overtaken)
        assert "changed while" in inbox.put(loss_run({"A": 1})).refusal()
    assert inbox.put(loss_run({"A": 1})).load().paid() == {"A": 1}


def test_a_damaged_cache_is_rebuilt_and_damaged_bytes_are_never_used(inbox):
    [file] = inbox.put(loss_run({"A": 1})).load().remove("run.csv").intake.files
    file.parquet.write_bytes(file.parquet.read_bytes()[:100])
    assert inbox.load().paid() == {"A": 1}

    shutil.rmtree(file.parquet.parent)
    [kept] = inbox.project.archive.glob("files/*/run.csv")
    kept.write_text(loss_run({"A": 7}))
    assert "missing or damaged" in inbox.refusal()
    assert inbox.put(loss_run({"A": 1})).load().paid() == {"A": 1}
    assert kept.read_text() == loss_run({"A": 1})


def test_a_manifest_that_is_newer_or_lost_is_not_overwritten(inbox):
    manifest = inbox.put(loss_run({"A": 1})).load().project.archive / "manifest.json"
    manifest.write_text(json.dumps({"format_version": 2}))
    assert "Upgrade claimlife" in inbox.refusal()
    manifest.unlink()
    assert "missing or damaged" in inbox.refusal()
