"""The `[reopening]` section: the reserve for closed claims that will reopen."""

from claimlife.settings.base import Section


class Reopening(Section):
    pass
