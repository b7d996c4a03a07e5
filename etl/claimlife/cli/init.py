from pathlib import Path
from typing import Annotated

import typer


def init(folder: Annotated[Path, typer.Argument(metavar="DIR")]) -> None:
    """Make a project: a commented claimlife.toml and an inbox."""
    from claimlife.pipeline.new_projects import write_empty_project

    project = write_empty_project(folder)
    print(f"Made {project.settings_file}. Put your claim files in {folder / 'inbox'}, then run:")
    print(f"  claimlife refresh -p {folder}")
    print("Before booking a figure, review the settings marked YOURS.")
