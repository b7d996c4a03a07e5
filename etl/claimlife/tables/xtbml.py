"""XTbML, the format of the Society of Actuaries' table library."""

from dataclasses import dataclass
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError, SubElement, indent, tostring

import pandas as pd
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import parse

from claimlife.actuarial.mortality.life_table import LifeTable
from claimlife.errors import ClaimlifeError

# The format's codes for what a file holds.
ACCIDENTAL_DEATH, IMPROVEMENT_SCALE, LIFE_TABLE = "77", "22", "57"
NOT_DEATH_RATES = {"5", "8", "14", "18", IMPROVEMENT_SCALE, "50", "80", "82", "86"}
SEX_NAMES = {"M": "Male", "F": "Female", "U": "Unisex"}


@dataclass(frozen=True)
class SubTable:
    title: str
    content_code: str
    content: str
    is_scaled: bool
    axes: tuple[str, ...]
    values: pd.DataFrame
    """A column for each axis, named in lower case, and `value`."""


def is_xtbml(path: Path) -> bool:
    return path.suffix.lower() in {".xml", ".xtbml"}


def read_xtbml(path: Path, number: int | None) -> SubTable:
    """Sub-table `number`, counting from 1. It may be left out only if the file has just one."""
    try:
        root = parse(path).getroot()
    except (ParseError, DefusedXmlException, OSError, LookupError, ValueError) as error:
        raise ClaimlifeError(
            f"{path.name} cannot be read as XML: {error}. Get a new copy."
        ) from None
    tables = [] if root is None else root.findall("{*}Table")
    if root is None or not tables:
        raise ClaimlifeError(f"{path.name} holds no XTbML table. Tables are at mort.soa.org.")
    if (number is None and len(tables) > 1) or (number or 1) > len(tables):
        listing = "".join(
            f"\n  {position}: {_text(table, 'TableDescription')}"
            for position, table in enumerate(tables, 1)
        )
        raise ClaimlifeError(
            f"{path.name} holds these sub-tables:{listing}\n"
            "Choose one by its number, with sub_table in a [[table]] section."
        )
    table = tables[(number or 1) - 1]
    axes = tuple(_text(axis, "AxisName").lower() for axis in table.findall(".//{*}AxisDef"))
    content = root.find(".//{*}ContentType")
    title = _text(table, "TableDescription") if len(tables) > 1 else _text(root, "TableName")
    return SubTable(
        title,
        "" if content is None else content.get("tc", ""),
        _text(root, "ContentType"),
        _text(table, "ScalingFactor").strip("0.") != "",
        axes,
        _values(table, axes, path),
    )


def write_xtbml(table: LifeTable, rates: pd.DataFrame) -> bytes:
    """`rates` (sex, age, q) as one sub-table for each sex, described as `table` is."""
    root = Element("XTbML")
    about = SubElement(root, "ContentClassification")
    _add(about, TableIdentity=0, ProviderDomain="claimlife", ProviderName="claimlife")
    _add(about, TableReference=table.source)
    code, kind = (LIFE_TABLE, "Life Table") if table.all_cause else (ACCIDENTAL_DEATH, "ADB, AD&D")
    SubElement(about, "ContentType", tc=code).text = kind
    _add(about, TableName=table.name, TableDescription=table.name, Comments=table.closing_rule)
    _add(about, KeyWord="Aggregate")
    for sex, rows in rates.groupby("sex", sort=False):
        element = SubElement(root, "Table")
        metadata = SubElement(element, "MetaData")
        _add(metadata, ScalingFactor=0)
        SubElement(metadata, "DataType", tc="2").text = "Floating Point"
        SubElement(metadata, "Nation", tc="0").text = "Unknown"
        _add(metadata, TableDescription=f"{table.name}, {SEX_NAMES[str(sex)]}")
        axis = SubElement(metadata, "AxisDef", id="Age")
        SubElement(axis, "ScaleType", tc="3").text = "Age"
        _add(axis, AxisName="Age", MinScaleValue=rows["age"].min())
        _add(axis, MaxScaleValue=rows["age"].max(), Increment=1)
        values = SubElement(SubElement(element, "Values"), "Axis")
        for age, q in zip(rows["age"], rows["q"], strict=True):
            SubElement(values, "Y", t=str(age)).text = f"{q:.15g}"
    indent(root)
    # Plain ASCII is valid UTF-8, and survives a reader that assumes another encoding.
    return b'<?xml version="1.0" encoding="utf-8"?>\n' + tostring(root) + b"\n"


def _values(table: Element, axes: tuple[str, ...], path: Path) -> pd.DataFrame:
    try:
        rows = [
            (*([int(axis.attrib["t"])] if len(axes) > 1 else []), int(y.attrib["t"]), float(y.text))
            for axis in table.findall("{*}Values/{*}Axis")
            for y in axis.findall(".//{*}Y")
            if y.text and y.text.strip()
        ]
        return pd.DataFrame(rows, columns=[*axes, "value"])
    except (KeyError, ValueError) as error:
        raise ClaimlifeError(
            f"{path.name} has values that are not numbers along its axes ({', '.join(axes)}): "
            f"{error}. Correct the file, or choose another sub_table."
        ) from None


def _text(element: Element, tag: str) -> str:
    return " ".join((element.findtext(f".//{{*}}{tag}") or "").split())


def _add(parent: Element, **children: object) -> None:
    for tag, value in children.items():
        SubElement(parent, tag).text = str(value)
