"""Which sources now have the claims of one that a setting or a side file names."""

from collections.abc import Collection

from claimlife.analyses.inputs import Inputs
from claimlife.settings.conditions import plain


def holders(
    inputs: Inputs, name: str, present: Collection[str], *, or_merged: bool = False
) -> list[str]:
    """Of the sources `present`: itself, the one that took it over, or those it has yet to.

    One that took over several has the claims of others too, so it counts only `or_merged`.
    """
    sources = inputs.settings.sources
    successors = {old: source for source in sources for old in source.continues}
    known = {plain(source.name): source.name for source in sources}
    known |= {plain(old): new for old, new in inputs.former_names.items()}
    name = later = known.get(plain(name), name)
    while later not in present and (successor := successors.get(later)):
        if len(successor.continues) > 1 and not or_merged:
            break
        later = successor.name
    if later in present:
        return [later]

    def earlier(name: str) -> list[str]:
        olds = (old for old, source in successors.items() if source.name == name)
        return [name] if name in present else [each for old in olds for each in earlier(old)]

    return earlier(name) or [name]
