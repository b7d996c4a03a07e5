"""The `[[basis]]` sections: the assumptions on which claims are valued."""

from claimlife.settings.base import InputFile, Section


class Basis(Section):
    name: str = "standard"
    table: InputFile = "us_1979_81"
    interest: float = 0.035
    payments: str = "continuous"


DEFAULT_BASES = (Basis(),)
