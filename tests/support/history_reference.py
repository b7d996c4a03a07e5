"""Each mart's counts for one claim reported at year-ends, worked out a year at a time.

A report is "open", "closed", "dead" (closed by death) or "widow" (open, with the worker dead).
None is no report. Nothing is dated, so an event falls in the year of the report that shows it.
"""

from collections import Counter

OPEN, DEAD = ("open", "widow"), ("dead", "widow")


def counts(reports):
    """`reports` maps every year of the book, from the claim's first, to its report."""
    found = Counter()
    listed = {year: report for year, report in reports.items() if report}
    first, last = min(listed), max(listed)
    is_gone = listed[last] in OPEN and last < max(reports)

    previous, closed_in, is_dead, ending = None, None, False, None
    for year, report in reports.items():
        is_open = (report or previous) in OPEN
        found["triangle", year, "open" if is_open and year <= last else "closed"] += 1
        if report or (is_open and reports[year - 1]):
            found["periods", year, "open" if report in OPEN else "closed"] += 1
        if not report:
            continue
        if report == "closed" and previous not in ("closed", "dead"):
            closed_in = year
            found["closings", year] += 1
        if report in OPEN and closed_in:
            found["reopenings", closed_in, year] += 1
            closed_in = None
        if report == "open":
            is_dead, ending = False, None
        elif report == "widow":
            is_dead, ending = True, "death"
        else:
            is_dead = is_dead or report == "dead"
            ending = ending or ("death" if report == "dead" else "other")
        previous = report

    found["claims", "open" if listed[last] in OPEN and not is_gone else "closed"] += 1
    found["claims", "deceased"] += is_dead
    found["durations", ending or ("other" if is_gone else "open")] += 1

    # Gillam: nothing follows the first death, and the claim is open until its last open report.
    died = min((year for year in listed if listed[year] in DEAD), default=last)
    kept = {year: report for year, report in listed.items() if year <= died}
    if last_open := max((year for year in kept if kept[year] == "open"), default=None):
        left = min((year for year in kept if year > last_open), default=last_open + 1)
        for year in range(first + 1, min(left, max(reports)) + 1):
            fate = "lives" if year < left else "dies" if kept.get(year) in DEAD else "closes"
            found["exposures", year, fate] += 1
    return +found
