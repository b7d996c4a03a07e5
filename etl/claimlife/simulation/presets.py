"""Designs for the common experiments. Keyword arguments override any field of `Design`."""

from dataclasses import replace
from datetime import date
from typing import Any

from claimlife.simulation.design import BENEFITS, Closure, Design


def pensioners(claims: int, **changes: Any) -> Design:
    """Permanent-total claims, injured in the twenty years before the first of four year-ends.

    Closure is the same for all and nothing reopens, so a mortality study meets no other effect.
    """
    design = Design(
        claims,
        first_injury=date(2002, 1, 1),
        last_injury=date(2021, 12, 31),
        first_evaluation=date(2021, 12, 31),
        benefits={"permanent_total": BENEFITS["permanent_total"]},
        closure=Closure.uniform(),
        reopenings=None,
    )
    return replace(design, **changes)


def duncan_sized(**changes: Any) -> Design:
    """About 1.1M reports, 19,000 permanent-disability claims and 19% of sex missing.

    Nobody dies and nothing reopens, so the hazards of termination are exactly proportional.
    """
    design = Design(
        126_000,
        first_injury=date(1995, 1, 1),
        benefits={
            "permanent_partial": replace(BENEFITS["permanent_partial"], share=0.15),
            "temporary": replace(BENEFITS["temporary"], share=0.30),
            "medical_only": replace(BENEFITS["medical_only"], share=0.55),
        },
        mortality=None,
        reopenings=None,
        missing_sex=0.19,
    )
    return replace(design, **changes)
