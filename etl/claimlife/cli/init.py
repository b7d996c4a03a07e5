from pathlib import Path
from typing import Annotated

import typer

from claimlife.dbt_home import PACKAGE
from claimlife.errors import ClaimlifeError
from claimlife.project import Project


def init(folder: Annotated[Path, typer.Argument(metavar="DIR")]) -> None:
    """Make a project: a commented claimlife.toml and an inbox."""
    from claimlife.warehouse.format import check_format, stamp_format

    project = Project(folder)
    if project.settings_file.exists():
        raise ClaimlifeError(f"{project.settings_file} already exists. Edit it, or name a new DIR.")
    check_format(project)
    (folder / "inbox").mkdir(parents=True, exist_ok=True)
    project.settings_file.write_bytes((PACKAGE / "settings" / "template.toml").read_bytes())
    stamp_format(project)
    print(f"Made {project.settings_file}. Put your claim files in {folder / 'inbox'}, then run:")
    print(f"  claimlife refresh -p {folder}")
    print("Before booking a figure, review the settings marked YOURS.")
