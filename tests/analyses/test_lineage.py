from types import SimpleNamespace

import pytest

from claimlife.analyses.links.lineage import holders
from claimlife.settings import Settings

CONTINUES = {"a": [], "b": ["a"], "c": ["b"], "x": [], "merged": ["c", "x"]}
SOURCES = [{"name": name, "files": name, "continues": old} for name, old in CONTINUES.items()]
INPUTS = SimpleNamespace(
    settings=Settings.model_validate({"source": SOURCES}), former_names={"first": "a"}
)


@pytest.mark.parametrize(
    ("name", "present", "expected"),
    [
        ("a", {"a", "b"}, ["a"]),
        ("a", {"c", "x"}, ["c"]),
        ("first", {"b"}, ["b"]),
        ("c", {"a", "x"}, ["a"]),
        ("merged", {"b", "x"}, ["b", "x"]),
        ("a", {"merged"}, ["a"]),
    ],
)
def test_a_source_stands_for_those_that_have_its_claims(name, present, expected):
    assert holders(INPUTS, name, present) == expected


def test_one_that_took_over_several_counts_only_if_asked():
    assert holders(INPUTS, "a", {"merged"}, or_merged=True) == ["merged"]
