"""The `[valuation]` section: what is common to every basis."""

from claimlife.settings.base import Section


class Valuation(Section):
    pass
