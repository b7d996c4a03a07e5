"""The `[termination]` section: the study of how long claims stay open."""

from typing import Literal

from claimlife.settings.base import Section


class Termination(Section):
    cohort: Literal["permanent_disability", "all"] = "permanent_disability"
