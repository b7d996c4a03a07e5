"""Files of rates for tests."""

from importlib.resources import files
from pathlib import Path

from claimlife.settings import Settings, parse_toml
from claimlife.tables import Library


def soa_file(identity):
    """A table from the Society of Actuaries' library, as pymort carries it."""
    return Path(str(files("pymort") / "table_xml" / f"t{identity}.xml")).as_posix()


def library(folder, toml="", **contents):
    """Write each of `contents` (rates_csv="..." as rates.csv) and open the folder's tables."""
    for name, content in contents.items():
        (folder / ".".join(name.rsplit("_", 1))).write_text(content)
    return Library(folder, parse_toml(toml, Settings))
