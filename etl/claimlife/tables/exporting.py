"""Tables, recipes and their steps, written to files."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from claimlife.actuarial.mortality.life_table import LifeTable
from claimlife.errors import ClaimlifeError
from claimlife.files import write_atomically
from claimlife.tables import xtbml
from claimlife.tables.building import Built
from claimlife.tables.recipe import RecipeFile


def export_table(
    table: LifeTable, path: Path, *, sex: str | None = None, year: int | None = None
) -> None:
    """Write CSV (sex, age, q) or XTbML, by the ending of `path`. Rates are per 1."""
    if table.is_generational and year is None:
        raise ClaimlifeError(
            f'"{table.name}" improves yearly, and a file holds one year. Choose it with --year.'
        )
    rates = table.to_frame(year)
    rates = rates[rates["sex"].isin([sex] if sex else table.stated_sexes)]
    if xtbml.is_xtbml(path):
        write_or_refuse(path, xtbml.write_xtbml(table, rates))
    elif path.suffix.lower() == ".csv":
        write_or_refuse(path, _csv(rates))
    else:
        raise ClaimlifeError(f"{path.name} must end in .csv, or in .xml for XTbML. Rename it.")


def export_built(built: Built, path: Path) -> Path:
    """Write the table to `path` and its steps beside it, and return where the steps are."""
    steps = path.with_suffix(".steps.csv")
    refuse_overwriting([path, steps], built.file.inputs)
    export_table(built.table, path)
    write_or_refuse(steps, _csv(built.steps))
    return steps


def copy_recipe(file: RecipeFile, path: Path) -> list[Path]:
    """Copy a recipe to `path` and its inputs beside it, to be edited."""
    copies = {path: file.path} | {path.with_name(each.name): each for each in file.inputs}
    for copy, original in copies.items():
        if copy.exists() and copy.read_bytes() != original.read_bytes():
            raise ClaimlifeError(f"{copy} exists, and differs. Move it, or choose another folder.")
    for copy, original in copies.items():
        write_or_refuse(copy, original.read_bytes())
    return list(copies)


def refuse_overwriting(outputs: Iterable[Path], inputs: Iterable[Path]) -> None:
    needed = {path.resolve() for path in inputs}
    for path in outputs:
        if path.resolve() in needed:
            raise ClaimlifeError(f"{path} is an input, and would be lost. Choose another --out.")


def _csv(frame: pd.DataFrame) -> bytes:
    return frame.to_csv(index=False, float_format="%.15g", lineterminator="\n").encode()


def write_or_refuse(path: Path, content: bytes) -> None:
    try:
        write_atomically(path, content)
    except OSError as error:
        raise ClaimlifeError(f"{path} cannot be written: {error.strerror}.") from None
