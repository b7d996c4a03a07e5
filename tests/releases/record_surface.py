"""Lists all that programs may rely on in the claimlife that is imported, as facts about subjects.

`python -m releases.record_surface FOLDER` writes VERSION.json there. It must run on every
release's code, so it imports nothing that one of them lacks.
"""

import dataclasses
import enum
import inspect
import json
import sys
import typing
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

import typer.main
from pydantic import BaseModel

import claimlife
from claimlife import simulation
from claimlife.cli import app
from claimlife.settings import Settings
from claimlife.tables.recipe import Recipe
from claimlife.warehouse.catalog import catalog

NEEDS = "needs "
"""Starts a fact that a later release may drop, and may not add."""

QUERIES = Path(claimlife.__file__).parents[2] / "sql" / "queries"


def surface():
    facts = defaultdict(list)
    for subject, fact in (
        *_command("claimlife", typer.main.get_command(app)),
        *(("command claimlife sql", f"knows {path.stem}") for path in QUERIES.glob("*.sql")),
        *_section("claimlife.toml", Settings),
        *_section("recipe", Recipe),
        *_module(claimlife),
        *_module(simulation),
        *_tables(),
    ):
        facts[subject].append(fact)
    return {subject: sorted(set(facts[subject])) for subject in sorted(facts)}


def breaks(then, now):
    """All that a program written for the surface `then` could trip over in the surface `now`."""
    found = [f"{subject} is gone" for subject in then if subject not in now]
    for subject in (subject for subject in then if subject in now):
        old, new = set(then[subject]), set(now[subject])
        found += [f"{subject}: no longer {f}" for f in old - new if not f.startswith(NEEDS)]
        found += [f"{subject}: now {f}" for f in new - old if f.startswith(NEEDS)]
    return sorted(found)


def _command(name, command):
    subject = f"command {name}"
    yield subject, "runs"
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    for each in command.params:
        for label in (
            [f"argument {arguments.index(each) + 1}"]
            if each in arguments
            else [*each.opts, *each.secondary_opts]
        ):
            manner = "alone" if getattr(each, "is_flag", False) else "with a value"
            yield subject, f"takes {label}" + f" {manner}" * (each not in arguments)
            if each.multiple or each.nargs == -1:
                yield subject, f"takes {label} many times"
            for choice in _choices(typing.get_type_hints(command.callback)[each.name]):
                yield subject, f"takes {label} = {_shown(choice)}"
            yield subject, NEEDS + label if each.required else _default(label, each.default)
    for word, below in getattr(command, "commands", {}).items():
        yield from _command(f"{name} {word}", below)


def _section(name, model):
    subject = f"settings {name}"
    for attribute, field in model.model_fields.items():
        key = field.alias or attribute
        yield subject, f"takes {key}"
        default = None if field.is_required() else field.get_default(call_default_factory=True)
        yield subject, NEEDS + key if field.is_required() else _default(key, default)
        for part in _parts(field.annotation):
            if inspect.isclass(part) and issubclass(part, BaseModel):
                yield from _section(f"{name}.{key}", part)
        for choice in _choices(field.annotation):
            yield subject, f"takes {key} = {_shown(choice)}"


def _choices(annotation):
    for part in _parts(annotation):
        if isinstance(part, enum.EnumType):
            yield from part
        elif isinstance(part, str | int):
            yield part


def _parts(annotation):
    """The classes and literal values within a type."""
    arguments = typing.get_args(annotation)
    if typing.get_origin(annotation) is typing.Annotated:
        arguments = arguments[:1]
    return [part for each in arguments for part in _parts(each)] if arguments else [annotation]


def _module(module):
    for name in module.__all__:
        subject, value = f"python {module.__name__}.{name}", getattr(module, name)
        if inspect.isclass(value):
            if issubclass(value, Exception):
                known = (
                    b for b in value.__mro__ if not _is_ours(b) or b.__name__ in module.__all__
                )
                yield from ((subject, f"is a {base.__name__}") for base in known)
            else:
                yield from _call(subject, value)
            yield from _members(subject, value)
        elif callable(value):
            yield from _call(subject, value)
            result = inspect.signature(value).return_annotation
            if _is_ours(result) and result.__name__ not in module.__all__:
                yield from _members(f"{subject}()", result)
        else:
            yield from ((subject, f"holds {_shown(each)}") for each in value)


def _members(subject, kind):
    for base in filter(_is_ours, kind.__mro__):
        for name in (*vars(base), *inspect.get_annotations(base)):
            if not name.startswith("_"):
                yield subject, f"has {name}"
                if inspect.isroutine(member := getattr(kind, name, None)) and callable(member):
                    yield from _call(f"{subject}.{name}", member)


def _call(subject, function):
    yield subject, "can be called"
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    fields = dataclasses.fields(function) if dataclasses.is_dataclass(function) else ()
    defaults = {field.name: _field_default(field) for field in fields}
    for place, each in enumerate(parameters, 1):
        if each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            yield subject, f"takes {each.kind.description} arguments"
            continue
        if each.kind != each.POSITIONAL_ONLY:
            yield subject, f"takes {each.name}"
        if each.kind != each.KEYWORD_ONLY:
            yield subject, f"takes {each.name} in place {place}"
        if each.default is each.empty:
            yield subject, NEEDS + each.name
        else:
            yield subject, _default(each.name, defaults.get(each.name, each.default))


def _tables():
    for name, table in catalog(Settings()).items():
        if table.schema in ("marts", "results", "audit"):
            yield from ((f"table {name}", f"has {c.name} {c.data_type}") for c in table.columns)


def _is_ours(kind):
    return inspect.isclass(kind) and kind.__module__.startswith("claimlife.")


def _default(name, value):
    return f"defaults {name} to {_shown(value)}"


def _field_default(field):
    return field.default_factory() if callable(field.default_factory) else field.default


def _shown(value):
    """Of an object, only what is not its default: a new field then changes no other's record."""
    if isinstance(value, BaseModel):
        return _shown(value.model_dump(mode="json", by_alias=True, exclude_defaults=True))
    if dataclasses.is_dataclass(value):
        fields = ((f, getattr(value, f.name)) for f in dataclasses.fields(value))
        return _shown({f.name: own for f, own in fields if own != _field_default(f)})
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key}: {_shown(own)}" for key, own in value.items()) + "}"
    if isinstance(value, tuple | list):
        return "[" + ", ".join(map(_shown, value)) + "]"
    return str(value.value if isinstance(value, enum.Enum) else value)


if __name__ == "__main__":
    record = Path(sys.argv[1], f"{claimlife.__version__}.json")
    record.write_text(json.dumps(surface(), indent=1) + "\n", encoding="utf-8")
    print(f"Wrote {record}")
