"""The words of made-up claims: each true group, and the ways an adjuster might type it."""

from collections.abc import Mapping
from typing import NamedTuple


class Group(NamedTuple):
    share: float
    effect: float
    """The default log hazard ratio of closure. The first group of each kind is the reference."""
    texts: tuple[str, ...]


OCCUPATIONS: Mapping[str, Group] = {
    "office": Group(0.20, 0.0, ("Office Clerk II", "ADMINISTRATIVE ASSISTANT", "Sr. Secretary")),
    "education": Group(0.18, 0.15, ("Teacher, 3rd grade", "SUBSTITUTE TEACHER", "Teacher's aide")),
    "police": Group(0.17, -0.30, ("Police Officer", "DEPUTY SHERIFF", "Correctional Officer II")),
    "fire": Group(0.10, -0.45, ("Firefighter", "FIRE CAPTAIN", "Fire fighter/paramedic")),
    "health": Group(0.13, -0.10, ("Registered Nurse", "NURSE PRACTITIONER", "Staff nurse - ICU")),
    "custodial": Group(0.12, 0.10, ("Custodian", "JANITOR", "Lead custodian (nights)")),
    "transport": Group(0.10, 0.25, ("Bus Driver", "TRUCK DRIVER", "Transit driver, part-time")),
}

MALE_SHARE: Mapping[str, float] = {
    "office": 0.30,
    "education": 0.25,
    "police": 0.85,
    "fire": 0.93,
    "health": 0.20,
    "custodial": 0.65,
    "transport": 0.75,
}

BODY_PARTS: Mapping[str, Group] = {
    "knee": Group(0.20, 0.0, ("Knee", "LEFT KNEE", "rt knee")),
    "lower_back": Group(0.28, -0.25, ("Lower back", "LOW BACK AREA", "lower back (lumbar)")),
    "shoulder": Group(0.16, -0.10, ("Shoulder(s)", "RIGHT SHOULDER", "L shoulder")),
    "wrist": Group(0.12, 0.15, ("Wrist", "LEFT WRIST", "rt wrist")),
    "finger": Group(0.10, 0.45, ("Finger(s)", "INDEX FINGER", "ring finger, left")),
    "ankle": Group(0.08, 0.25, ("Ankle", "RIGHT ANKLE", "lt ankle")),
    "multiple": Group(0.06, -0.40, ("Multiple body parts", "MULTIPLE BODY PARTS")),
}

CAUSES: Mapping[str, Group] = {
    "strain": Group(0.38, 0.0, ("Strain - lifting", "STRAIN FROM LIFTING BOXES", "lifting")),
    "fall": Group(0.27, -0.10, ("Fall on stairs", "SLIP AND FALL, WET FLOOR", "fell off ladder")),
    "struck": Group(0.15, 0.20, ("Struck by object", "STRUCK BY DOOR", "struck by a cart")),
    "vehicle": Group(0.10, -0.25, ("Motor vehicle accident", "VEHICLE COLLISION")),
    "cut": Group(0.10, 0.35, ("Cut by hand tool", "CUT ON BROKEN GLASS", "puncture")),
}

NATURES = ("Sprain", "Strain", "Contusion", "Fracture", "Laceration", "Inflammation")

STATE_CODES: Mapping[str, int] = {"CA": 4, "FL": 9, "IL": 12, "NY": 31, "PA": 37, "TX": 42}
"""The call numbers the states."""


def effects(groups: Mapping[str, Group]) -> dict[str, float]:
    return {name: group.effect for name, group in groups.items()}
