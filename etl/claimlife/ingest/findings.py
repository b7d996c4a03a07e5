"""What a reader has to say: warnings that carry their money, and problems with their cures."""

import json
from collections.abc import Sequence
from dataclasses import dataclass

from pydantic import BaseModel

from claimlife.errors import ClaimlifeError
from claimlife.phrases import listed
from claimlife.settings.sources import Mapped, Source


class Caution(BaseModel, frozen=True):
    """A warning about a reading."""

    topic: str
    """Those of one topic in a source's files are told as one."""
    message: str
    amount: float | None = None
    is_warning: bool = True


@dataclass(frozen=True)
class Problem:
    message: str
    settings: Sequence[str] = ()
    """Lines to paste. A choice that only the user can make is commented out."""
    section: str = ""
    """Where they go, such as "columns"."""


class Refusal(ClaimlifeError):
    """All of a file's problems, with one block of settings for them."""

    def __init__(self, problems: Sequence[Problem], source: Source) -> None:
        self.problems = problems
        message = "\n".join(dict.fromkeys(problem.message for problem in problems))
        if block := _block(problems, source):
            is_choice = any(line.startswith("# ") and " = " in line for line in block)
            choose = " Where a line starts with #, remove the # if it is right." * is_choice
            own = ["[source.columns]"] * bool(source.columns)
            own += [f"[source.codes.{column}]" for column in source.codes]
            replaced = listed(section for section in own if section in block)
            place = f", in place of its {replaced}" if replaced else ""
            message += f'\nAdd to source "{source.name}" in claimlife.toml{place}.{choose}\n\n'
            message += "\n".join(block)
        super().__init__(message)


def toml_string(text: str) -> str:
    """`text` as it would be written in the settings."""
    return json.dumps(text[:200], ensure_ascii=False)


def toml_list(texts: Sequence[str]) -> str:
    return f"[{', '.join(map(toml_string, texts))}]"


def setting_with(source: Source, column: str, headers: Sequence[str]) -> str:
    """The line that reads `column` from these headers too. Earlier files still need their own."""
    stated = source.columns.get(column, Mapped()).any
    return f"{column} = {_written(Mapped(any=(*stated, *((header,) for header in headers))))}"


def _block(problems: Sequence[Problem], source: Source) -> list[str]:
    sections: dict[str, list[str]] = {"": []}
    for problem in problems:
        if problem.settings:
            sections.setdefault(problem.section, []).extend(problem.settings)
    if "columns" in sections:
        offered = {line.partition(" = ")[0] for line in sections["columns"]}
        kept = [f"{c} = {_written(m)}" for c, m in source.columns.items() if c not in offered]
        sections["columns"][:0] = kept
    return [
        line
        for section, lines in sections.items()
        for line in [f"[source.{section}]"] * bool(section) + list(dict.fromkeys(lines))
    ]


def _written(mapped: Mapped) -> str:
    if mapped.value is not None:
        return f"{{ value = {toml_string(mapped.value)} }}"
    choices = [toml_string(c[0]) if len(c) == 1 else toml_list(c) for c in mapped.any]
    return (
        f"{{ any = [{', '.join(choices)}] }}" if len(choices) > 1 else "".join(choices) or "false"
    )
