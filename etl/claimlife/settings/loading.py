"""Reading a TOML file into a settings model, with errors that a person can act on."""

import codecs
import re
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from claimlife.errors import ClaimlifeError, suggestion

Model = TypeVar("Model", bound=BaseModel)
Location = tuple[int | str, ...]


def load_toml(path: Path, model: type[Model]) -> Model:
    try:
        content = path.read_bytes()
        is_utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        text = content.decode("utf-16" if is_utf16 else "utf-8-sig")
    except OSError as error:
        raise ClaimlifeError(f"{path} cannot be read: {error.strerror}.") from None
    except UnicodeDecodeError:
        raise ClaimlifeError(f"{path.name} is not UTF-8 text. Save it as UTF-8.") from None
    return parse_toml(text, model, path.name)


def parse_toml(text: str, model: type[Model], file: str = "claimlife.toml") -> Model:
    try:
        return model.model_validate(tomllib.loads(text))
    except tomllib.TOMLDecodeError as error:
        raise ClaimlifeError(
            f"{file} is not valid TOML: {error}.\n"
            "Text needs quotes, and a path needs forward slashes."
        ) from None
    except ValidationError as error:
        problems = error.errors()
        # A list whose only item is wrong is also reported as too short, which would mislead.
        causes = [problem for problem in problems if problem["type"] != "too_short"] or problems
        lines = (
            f"{file}{_line(text, problem['loc'])}: {_explain(problem, model)}" for problem in causes
        )
        raise ClaimlifeError("\n".join(dict.fromkeys(lines))) from None


def _explain(problem: Mapping[str, Any], model: type[BaseModel]) -> str:
    location: Location = problem["loc"]
    name = ".".join(part for part in location if isinstance(part, str) and _is_key(part))
    kind, value = problem["type"], problem["input"]
    if kind == "extra_forbidden":
        return f'"{name}" is not a setting. {suggestion(str(location[-1]), _keys(model, location))}'
    if kind == "missing":
        return f'"{name}" is missing. Add it.'
    if kind == "tuple_type" and isinstance(value, dict):
        return f"write [[{name}]] with double brackets, since there may be several."
    if kind == "tuple_type":
        return f"{name} is a list. Put its values in square brackets."
    if kind == "value_error":
        reason = str(problem["ctx"]["error"])
        return f"{name}: {reason}" if name else reason
    return f"{name} is {value!r}, but {problem['msg'].replace('Input', 'it', 1)}."


def _is_key(part: str) -> bool:
    """False for the labels that pydantic gives to the members of a union."""
    return "[" not in part and part not in {"str", "int", "float", "bool"}


def _keys(model: type[BaseModel], location: Location) -> list[str]:
    """The keys allowed beside the one at `location`."""
    for part in location[:-1]:
        fields = {field.alias or name: field for name, field in model.model_fields.items()}
        if part in fields:
            model = next(_models_in(fields[str(part)].annotation), model)
    return [field.alias or name for name, field in model.model_fields.items()]


def _models_in(annotation: object) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)


def _line(text: str, location: Location) -> str:
    """ ", line N" for the setting at `location`, as nearly as a search finds it."""
    found = None
    for part, following in zip(location, (*location[1:], None), strict=False):
        if isinstance(part, str):
            key = re.compile(rf"^[ \t]*(\[+([\w.]+\.)?)?{re.escape(part)}[ \t]*[]=]", re.MULTILINE)
            matches = list(key.finditer(text, found.start() if found else 0))
            is_section = bool(matches) and "[[" in matches[0].group()
            index = following if isinstance(following, int) and is_section else 0
            found = matches[index] if index < len(matches) else found
    return f", line {text.count(chr(10), 0, found.start()) + 1}" if found else ""
