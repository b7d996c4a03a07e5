from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from claimlife.analyses.cover.cover_tables import warn_of_mergers
from claimlife.analyses.cover.occurrences import Policies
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


def test_a_retention_that_comes_to_cover_other_sources_claims_is_warned_of(tmp_path):
    (tmp_path / "cover.csv").write_text("start_date,end_date,retention,source\n2020-01-01,,500,a\n")
    given = {"source": SOURCES, "valuation": {"retentions": "cover.csv"}}
    inputs = SimpleNamespace(
        settings=Settings.model_validate(given), former_names={}, file=tmp_path.joinpath
    )

    def warned(source):
        claims = pd.DataFrame({"source": [source, source, "other"]})
        policies = Policies.of(inputs, {source})
        notes = warn_of_mergers("cover.csv", policies, claims, np.array([30.0, 40.0, 5.0]))
        return [note.amount for note in notes]

    assert (warned("c"), warned("merged")) == ([], [70])
