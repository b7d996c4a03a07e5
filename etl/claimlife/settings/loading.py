"""Reading a TOML file into a settings model, with errors that a person can act on."""

import codecs
import re
import reprlib
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from claimlife.errors import ClaimlifeError, suggestion
from claimlife.phrases import listed
from claimlife.settings.claim_columns import MAPPABLE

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
        raise ClaimlifeError(f"{file} is not valid TOML: {error}.\n{_hint(text, error)}") from None
    except RecursionError:
        raise ClaimlifeError(
            f"{file} nests its brackets or keys too deeply to be read.\nNo setting needs more "
            "than three levels: remove the rest."
        ) from None
    except ValidationError as error:
        problems = error.errors()
        # A list whose only item is wrong is also reported as too short, which would mislead.
        causes = [problem for problem in problems if problem["type"] != "too_short"] or problems
        lines = (
            f"{file}{_line(text, each['loc'])}: {_misplaced(each, model) or explain(each, model)}"
            for each in causes
        )
        raise ClaimlifeError("\n".join(dict.fromkeys(lines))) from None


def _hint(text: str, error: tomllib.TOMLDecodeError) -> str:
    """The cure for what is wrong on the line that the parser names."""
    named = re.search(r"at line (\d+)", str(error))
    line = text.split("\n")[int(named[1]) - 1] if named else text.rstrip().rpartition("\n")[2]
    bare = re.sub(r"\"[^\"]*\"|'[^']*'", '""', line).partition("#")[0]
    if re.search("[\u2018\u2019\u201c\u201d]", bare if '"' not in bare.replace('""', "") else line):
        return 'Use straight quotes ("), not the curly ones that a word processor types.'
    if "twice" in str(error) or "overwrite" in str(error):
        return "A key or a [section] may stand only once. Join the two."
    if "\\" in line:
        return "A path needs forward slashes."
    if date := re.search(r"=\s*(\d\d?)/(\d\d?)/(\d{4})", bare):
        return f"Write a date year first, as in {date[3]}-12-31."
    return _number_hint(bare) or "Text needs quotes, and a path needs forward slashes."


def _number_hint(written: str) -> str | None:
    if found := re.search(r"(-?\d*\.?\d+) *%", written):
        return f"Write {found[0]} as {float(found[1]) / 100:g}."
    if found := re.search(r"\$?\b[1-9]\d{0,2}(,\d{3})+\b(\.\d+)?|\$\d+", written):
        return f"Write {found[0]} as {found[0].lstrip('$').replace(',', '_')}."
    if found := re.search(r"(?<![\w.])\.\d+", written):
        return f"Write {found[0]} as 0{found[0]}."
    if found := re.search(r"=\s*(\d+),(\d+)\s*$", written):
        return f"Write {found[1]},{found[2]} as {found[1]}.{found[2]}."
    return None


def explain(problem: Mapping[str, Any], model: type[BaseModel]) -> str:
    """One of a validation's errors, for whoever wrote the setting."""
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
    if kind in ("float_parsing", "int_parsing") and (hint := _number_hint(str(value))):
        return f"{name} is {value!r}, but it should be a number with no quotes. {hint}"
    return f"{name} is {reprlib.repr(value)}, but {problem['msg'].replace('Input', 'it', 1)}."


def _misplaced(problem: Mapping[str, Any], model: type[BaseModel]) -> str | None:
    location: Location = problem["loc"]
    is_stray = problem["type"] == "extra_forbidden" or (
        location[-2:-1] == ("columns",) and location[-1] not in MAPPABLE
    )
    if is_stray and (homes := _homes(str(location[-1]), model)):
        section = ".".join(part for part in location[:-1] if isinstance(part, str))
        where = f"under [{section}]" if section else "at the top"
        return f"{location[-1]} is not a setting {where}. Move it {listed(homes, 'or')}."
    return None


def _homes(key: str, model: type[BaseModel]) -> list[str]:
    """Where in the file a key belongs. A line added at its end falls under the last section."""
    homes = []
    for name, field in model.model_fields.items():
        section = next(_models_in(field.annotation), None)
        if section is None and name == key:
            return ["to the top of the file, before any section"]
        if section and key in section.model_fields:
            header = f"[{field.alias or name}]"
            is_repeated = field.annotation is not section
            homes.append(f"to just below [{header}]" if is_repeated else f"to just below {header}")
    return homes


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
