"""The sample project: made-up claims from two sources, and settings that use them."""

from dataclasses import replace
from datetime import date
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory

from claimlife.errors import ClaimlifeError
from claimlife.project import Project
from claimlife.simulation.book import simulate
from claimlife.simulation.design import BENEFITS, FAULTS, Design, Law
from claimlife.simulation.presets import pensioners
from claimlife.simulation.writers import write_call, write_loss_runs

_MORTALITY = Law(female_multiple=0.65)

CARRIERS = pensioners(
    7_000,
    seed=1986,
    first_injury=date(1992, 1, 1),
    last_injury=date(2022, 12, 31),
    first_evaluation=date(2019, 12, 31),
    mortality=_MORTALITY,
    missing_sex=0.03,
    faults=dict.fromkeys(FAULTS, 0.03),
)
ADMINISTRATOR = Design(
    6_000,
    seed=1961,
    first_injury=date(2010, 1, 1),
    carriers=1,
    benefits={
        **BENEFITS,
        "permanent_total": replace(BENEFITS["permanent_total"], share=0.03),
        "permanent_partial": replace(BENEFITS["permanent_partial"], share=0.32),
        "medical_only": replace(BENEFITS["medical_only"], share=0.35),
    },
    mortality=_MORTALITY,
    missing_sex=0.1,
)


def write_demo(root: Path) -> Project:
    """Make the sample project in `root`, or leave it as it is if it is already there.

    A folder that holds anything else is refused.
    """
    project = Project(root.resolve())
    settings = files("claimlife.simulation").joinpath("demo.toml").read_bytes()
    if _starts_alike(project.settings_file, settings):
        return project
    if root.exists() and (not root.is_dir() or any(root.glob("[!.]*"))):
        raise ClaimlifeError(
            f"{root} is in use and is not a demo, so nothing was written.\n"
            "Name a new or empty folder: claimlife demo DIR"
        )
    root.mkdir(parents=True, exist_ok=True)
    # Made aside, so that an interrupted demo leaves a folder that the next one accepts.
    with TemporaryDirectory(prefix=".demo-", dir=root) as aside:
        inbox = Path(aside, "inbox")
        write_call(simulate(CARRIERS), inbox / "call")
        write_loss_runs(simulate(ADMINISTRATOR), inbox / "administrator", omit=["carrier"])
        inbox.rename(root / "inbox")
    project.settings_file.write_bytes(settings)
    return project


def _starts_alike(path: Path, content: bytes) -> bool:
    """The first line of the settings marks a demo, so that the rest may be edited."""
    return path.is_file() and path.read_bytes().splitlines()[:1] == content.splitlines()[:1]
