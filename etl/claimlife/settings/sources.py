"""The `[[source]]` sections: where claim files arrive and how to read them."""

from typing import Literal

from claimlife.settings.base import Section


class Source(Section):
    name: str
    files: str
    layout: Literal["loss_run", "ncci_call"] = "loss_run"
    attributes: tuple[str, ...] = ()
