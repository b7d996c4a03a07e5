"""Gillam's rules and annual exposure, applied to one claim at a time with no SQL.

It walks each history year by year, where the models reason about whole spells.
"""


def clean(reports, supplied, unreadable):
    """`reports` maps year to (benefit type, reason for closing, age at injury) as in the call.

    Returns the (year, rule) adjustments, the age used, and the study's state in each year.
    """
    found, kept, dead = set(), {}, False
    for year, (kind, reason, age) in sorted(reports.items()):
        if kind not in "1234":
            found.add((year, "wrong_benefit_type"))
            continue
        is_death = kind == "1" or reason == "2"
        if reason == " " and not is_death:
            found.add((year, "blank_status"))
        if dead:
            found.add((year, "after_death"))
            continue
        dead = is_death
        state = "dead" if is_death else "open" if kind == "2" and reason != "3" else "closed"
        kept[year] = (kind, state, age)

    used_age = min((age for _, _, age in kept.values()), default=None)
    found |= {(year, "conflicting_age") for year in kept if kept[year][2] != used_age}

    joined = min((year for year in kept if kept[year][0] == "2"), default=None)
    states = {}
    for year in range(joined, max(supplied) + 1) if joined else ():
        if year in kept:
            state = kept[year][1]
            if state == "closed" and any(y > year and kept[y][1] == "open" for y in kept):
                found.add((year, "reopened"))
                state = "open"
        elif year not in supplied or any(y >= year for y in (*kept, *unreadable)):
            found.add((year, "hole"))
            state = "open"
        else:
            found.add((year, "disappeared"))
            state = "closed"
        states[year] = state
        if state != "open":
            break
    return found, used_age, states


def expose(states, injury, age_at_injury):
    """Yield (calendar year, age, lives, deaths, closures)."""
    born = injury.year - age_at_injury - (injury.month <= 6)
    for year, state in states.items():
        if states.get(year - 1) == "open":
            closed = state == "closed"
            yield year, year - 1 - born, 0.5 if closed else 1.0, int(state == "dead"), int(closed)
