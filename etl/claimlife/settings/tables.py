"""The `[[table]]` sections: a project's own life tables."""

from claimlife.settings.base import Section


class TableSpec(Section):
    name: str
