"""Finding a sheet's header, which may stand on several rows."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from claimlife.ingest.reading import size_limits
from claimlife.ingest.reading.grid import Header, Merge, Score, Sheet, key

_LONGEST_HEADER = 120
_TALLEST = 3
_FIGURE = re.compile(r"[-+($ ]*\d[\d,./: -]*\)?")
_PERIOD = re.compile(r"(19|20)\d\d(-\d\d){0,2}|\d\d?/\d\d?/\d{2,4}")


@dataclass(frozen=True)
class Vocabulary:
    """What the caller knows of the headers that it wants."""

    meaning: Callable[[str], str | None]
    required: Collection[str]
    is_grouped: Callable[[str], bool] = lambda header: False
    """True of a header such as "Medical" or "Paid", which a label above may complete."""
    qualifies: Callable[[str], bool] = lambda label: False
    """True of a label such as "Prior", under which a header loses its usual meaning."""
    tallest: int = _TALLEST

    def of(self, header: str) -> str | None:
        return self.meaning(header) if 0 < len(header) <= _LONGEST_HEADER else None

    def score(self, headers: Sequence[str]) -> Score:
        found = set(map(self.of, headers[: 2 * size_limits.COLUMN_COUNT])) - {None}
        return Score(len(found.intersection(self.required)), len(found))


def find_header(sheet: Sheet, vocabulary: Vocabulary, lines: Sequence[int] = ()) -> Header:
    """The header on `lines`, or else on the first rows that score best."""
    if lines:
        stated = [row for row in sheet.top if min(lines) <= row[0] <= max(lines)]
        return _joined(stated or [(0, [])], sheet.merges, vocabulary)[0]
    # Columns that have names of their own stand on line 0.
    last = 0 if sheet.top and sheet.top[0][0] == 0 else size_limits.TITLE_LINES
    rows = [row for row in sheet.top if row[0] <= last] or [(0, [])]
    # A header that is printed again further down is no better than its first printing.
    firsts = {tuple(cells): at for at, (_, cells) in reversed(list(enumerate(rows)))}
    scores = [
        vocabulary.score(cells) if firsts[tuple(cells)] == at else Score()
        for at, (_, cells) in enumerate(rows)
    ]
    likeliest = sorted(range(len(rows)), key=lambda at: scores[at], reverse=True)[:3]
    spans = [(likeliest[0], 1)] + [
        (first, height)
        for height in range(2, vocabulary.tallest + 1)
        for at in likeliest
        if scores[at].known
        for first in range(max(at - height + 1, 0), at + 1)
        if _may_be_one_header(rows[first : first + height], height)
    ]
    found = [_joined(rows[at : at + height], sheet.merges, vocabulary) for at, height in spans]
    return max(found, key=lambda each: (each[0].score.required, each[1], each[0].score.known))[0]


def _may_be_one_header(rows: Sequence[tuple[int, list[str]]], height: int) -> bool:
    return (
        len(rows) == height
        and rows[0][0] > 0
        and rows[-1][0] - rows[0][0] == height - 1
        and all(any(cells) for _, cells in rows)
        and not any(_FIGURE.fullmatch(text.strip()) for text in rows[-1][1])
        and all(
            _PERIOD.fullmatch(text.strip()) or not _FIGURE.fullmatch(text.strip())
            for _, cells in rows
            for text in cells
        )
    )


def _joined(
    rows: Sequence[tuple[int, list[str]]], merges: Sequence[Merge], vocabulary: Vocabulary
) -> tuple[Header, int]:
    """The header that these rows make, and how much of it makes sense."""
    width = max(len(cells) for _, cells in rows)
    tidy = [[" ".join(text.split()) for text in cells] for _, cells in rows]
    tidy = [cells + [""] * (width - len(cells)) for cells in tidy]
    for at, (line, _) in enumerate(rows[:-1]):
        # A cell with a colon is a title's, and could name a claimant.
        labels = ["" if ":" in text else text for text in tidy[at]]
        tidy[at] = _spread(labels, line, tidy[-1], merges, vocabulary)
    stacks = [list(dict.fromkeys(filter(key, stack))) for stack in zip(*tidy, strict=True)]
    used = [_telling_words(stack, vocabulary) for stack in stacks]
    known_as = [" ".join(words) for words in used]
    header = Header(
        first_line=rows[0][0],
        last_line=rows[-1][0],
        names=tidy[0] if len(rows) == 1 else [" ".join(stack) for stack in stacks],
        known_as=known_as,
        score=vocabulary.score(known_as),
        printed=[cells for _, cells in rows],
    )
    # A label that sets a header aside, as "Prior" does "Paid", has made sense of it too.
    sense = sum(
        len(words)
        for words in used
        if words and (vocabulary.of(" ".join(words)) or vocabulary.of(words[-1]))
    )
    return header, sense


def _telling_words(stack: list[str], vocabulary: Vocabulary) -> list[str]:
    """The most of a column's words that are known together, such as "Date of" over "Injury"."""
    for size in range(len(stack), 0, -1):
        for start in range(len(stack) - size, -1, -1):
            words, others = stack[start : start + size], stack[:start] + stack[start + size :]
            if vocabulary.of(" ".join(words)) and not any(map(vocabulary.qualifies, others)):
                return words
    return stack


def _spread(
    labels: list[str], line: int, below: list[str], merges: Sequence[Merge], vocabulary: Vocabulary
) -> list[str]:
    """Put each label over every column of its group."""
    spread = list(labels)
    across = [m for m in merges if m.first_line == line and m.first_place < m.last_place]
    for merge in across:
        for place in range(merge.first_place, min(merge.last_place + 1, len(labels))):
            spread[place] = labels[merge.first_place]
    if across:
        return spread
    # With no merges to go by, a group ends where its headers start again.
    groups: list[list[int]] = []
    for place in (at for at, header in enumerate(below) if vocabulary.is_grouped(header)):
        seen = {key(below[at]) for at in groups[-1]} if groups else set()
        if not groups or key(below[place]) in seen or place > groups[-1][-1] + 1:
            groups.append([])
        groups[-1].append(place)
    if all(sum(bool(labels[at]) for at in group) == 1 for group in groups):
        for group in groups:
            [label] = filter(None, (labels[at] for at in group))
            spread[group[0] : group[-1] + 1] = [label] * len(group)
    else:
        for place in (at for group in groups for at in group if at):
            if not spread[place] and vocabulary.is_grouped(below[place - 1]):
                spread[place] = spread[place - 1]
    return spread
