"""Keeping a command's output off the files that a project lives by."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from claimlife.errors import ClaimlifeError
from claimlife.files import replacing
from claimlife.project import OWN_DBT_FOLDERS, Project
from claimlife.settings import Settings, load_settings


def check_destination(path: Path, project: Path | None, *, is_life_table: bool = False) -> None:
    """Refuse `path` if writing it would harm `project`, or any project that it lies in.

    A life table may be written over one that the settings name: that is how it is renewed.
    """
    real = Path(os.path.realpath(path))
    # A link is one of the project's files by its own name, and another file by its target's.
    named = Path(os.path.realpath(path.parent)) / path.name
    if real.exists() and not (real.is_file() or real.is_dir()):
        raise _refusal(path, "is a device or a pipe")
    roots = {*real.parents, *named.parents, *([project.resolve()] if project else [])}
    for root in sorted(roots):
        if os.path.isfile(root / "claimlife.toml"):  # noqa: PTH113 (a closed folder is no error)
            for candidate in dict.fromkeys([named, real]):
                if harm := _harm(Project(root), candidate, is_life_table):
                    raise _refusal(path, harm)
    if _is_database(real):
        raise _refusal(path, "is a database, which would be lost")


@contextmanager
def writing_output(path: Path, project: Project | None) -> Iterator[Path]:
    """As `replacing`, for a file drawn from the warehouse, which it is no more open than."""
    try:
        with replacing(path, like=project.warehouse if project else None) as temporary:
            yield temporary
    except OSError as error:
        raise ClaimlifeError(
            f"{path} cannot be written: {error.strerror}.\nChoose another place, or mend that one."
        ) from None


def _harm(project: Project, path: Path, is_life_table: bool) -> str | None:
    from claimlife.ingest import inbox
    from claimlife.tables import input_files

    places = (project.archive, project.history, project.work, project.spark_builds)
    files = (project.warehouse, project.settings_file, project.format_file)
    is_inside = path.is_relative_to(project.root)
    if (is_inside and project.keeps(path)) or any(
        path.is_relative_to(os.path.realpath(own)) for own in (*places, *files)
    ):
        return "is where the project keeps its own files"
    if any(path.is_relative_to(project.root / own) for own in OWN_DBT_FOLDERS):
        is_seed = is_life_table and path.is_relative_to(project.root / "seeds")
        if not is_seed and (path.exists() or path.is_relative_to(project.root / "seeds")):
            return "is among the project's own dbt files"
    try:
        settings = load_settings(project)
        inputs = set(input_files(project, settings))
    except ClaimlifeError:
        # With no telling what the settings name, any file that is there could be an input.
        is_ours = path.suffix.lower() in (".html", ".parquet") or not path.is_file()
        return None if is_ours or not is_inside else "may be an input: the settings cannot be read"
    inputs -= set(_life_tables(settings)) if is_life_table else set()
    if path in {Path(os.path.realpath(project.root / name)) for name in inputs}:
        return "is an input that the settings name, and would be lost"
    for source in settings.sources:
        if inbox.would_take(project, source, path):
            return f'is where source "{source.name}" looks for claim files'
    return None


def _life_tables(settings: Settings) -> Iterator[str | None]:
    yield from (*settings.mortality.tables, settings.termination.table)
    for basis in settings.bases:
        yield from (name for each in basis.variants for name in each.tables.values())
    for table in settings.tables:
        yield from (table.base, table.extend_with)
        yield from table.file.values() if isinstance(table.file, dict) else [table.file]


def _is_database(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return file.read(12)[8:] == b"DUCK"
    except OSError:
        return False


def _refusal(path: Path, harm: str) -> ClaimlifeError:
    return ClaimlifeError(f"{path} {harm}.\nChoose another place. Nothing was written.")
