"""The `[spark]` section: where `engine = "spark"` runs the models."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from pydantic import Field, field_validator

from claimlife.settings.base import Section

FIXED_PROPERTIES = {
    # Tables are known to this session alone, so a cluster's own metastore is never touched.
    "spark.sql.catalogImplementation": "in-memory",
    # As in DuckDB, a timestamp has no time zone.
    "spark.sql.timestampType": "TIMESTAMP_NTZ",
    "spark.sql.session.timeZone": "UTC",
    # A file that cannot be read must stop the refresh, whatever the cluster's defaults.
    "spark.sql.files.ignoreMissingFiles": "false",
    "spark.sql.files.ignoreCorruptFiles": "false",
}
"""What the models' results depend on."""

_SECRET = re.compile(r"secret|password|token|(access|account)\.?key", re.IGNORECASE)


class Spark(Section):
    master: str = Field("local[*]", min_length=1)
    properties: dict[str, str] = Field(default_factory=dict)

    @field_validator("master")
    @classmethod
    def _is_not_spark_connect(cls, master: str) -> str:
        if master.startswith("sc://"):
            raise ValueError(
                "this is a Spark Connect address. Name the cluster's master, such as "
                '"spark://HOST:7077" or "yarn".'
            )
        return master

    @field_validator("properties", mode="before")
    @classmethod
    def _as_spark_reads_them(cls, given: Any) -> Any:
        if not isinstance(given, Mapping):
            return given
        properties = dict(_flattened(given))
        for name in properties:
            if not name.startswith("spark."):
                raise ValueError(f'"{name}" is not a Spark property. Those start with "spark.".')
            if name == "spark.master":
                raise ValueError("give spark.master as `master`, under [spark].")
            if name in FIXED_PROPERTIES:
                raise ValueError(f"the models need {name} = {FIXED_PROPERTIES[name]}. Remove it.")
            if _SECRET.search(name):
                raise ValueError(
                    f"{name} looks like a secret, and settings are stored in the warehouse. "
                    "Put it in Spark's spark-defaults.conf."
                )
        return properties


def _flattened(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """TOML reads an unquoted `spark.executor.memory` as tables within tables."""
    for key, value in table.items():
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, str(value).lower() if isinstance(value, int | float) else value
