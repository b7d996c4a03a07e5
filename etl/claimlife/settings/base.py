"""What every section of claimlife.toml shares."""

import re
from typing import Annotated

from pydantic import AfterValidator, BaseModel, ConfigDict


class Section(BaseModel):
    """A part of the settings. An unknown key is an error, never ignored."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class FileName(str):
    """Marks a setting that may name a file, so that a refresh notices when the file changes."""


InputFile = Annotated[str, AfterValidator(FileName)]


def slug(name: str) -> str:
    """`name` in lower snake case, safe as part of a column's name."""
    return re.sub(r"[^a-z0-9]+", "_", name.lower()).strip("_")
