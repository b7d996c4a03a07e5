"""What an analysis rests on under one project's settings."""

from claimlife.analyses import plan
from claimlife.analyses.analysis import Analysis
from claimlife.tables import Library


def names_behind(analysis: Analysis, library: Library) -> list[str]:
    """The side files and life tables that its settings name, and all that those are made from."""
    return library.behind(library.settings.only(analysis.settings).input_files)


def studies_behind(analysis: Analysis, library: Library) -> list[str]:
    """The earlier analyses that fit any of those tables."""
    kinds = {library.origin(name).kind for name in names_behind(analysis, library)}
    before = plan.ANALYSES[: plan.ANALYSES.index(analysis)] if analysis in plan.ANALYSES else ()
    wanted = {plan.FITTED_BY.get(kind) for kind in kinds}
    return [each.name for each in before if each.name in wanted]


def earlier_analyses(analysis: Analysis, library: Library) -> list[Analysis]:
    """Those whose results it may read."""
    names = {*analysis.after, *studies_behind(analysis, library)}
    return [each for each in plan.ANALYSES if each.name in names]
