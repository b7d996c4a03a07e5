"""Random changes to a project, and the ways in which two warehouses differ."""

import json
from dataclasses import dataclass, field
from datetime import date
from random import Random

import duckdb
import pandas as pd

from support.projects import Refreshed

DAY = "2024-12-31"
SETTINGS = {
    "[[basis]]": {
        "interest": [0.01, 0.05],
        "medical_trend": [0.02, 0.05],
        "cost_of_living": [0.01, 0.03],
        "table": ["us_2011", "fitted", "heavy", "rates.csv"],
        "medical_table": ["termination", "cox", "us_2024"],
        "spouse_age_gap": [1, 5],
        "payments": ["monthly", "annual_due"],
    },
    "[[basis]] ": {
        "table": ["us_1979_81", "fitted"],
        "interest": [0.02, 0.035],
        "retention": [200_000, 600_000],
    },
    "[[table]]": {"multiplier": [1.2, 1.5], "base": ["us_2011", "fitted"]},
    "[unpaid]": {
        "history_years": [1, 2],
        "tail_factor": [1.5, 2.0],
        "case_factors": [1.2, 1.4],
        "unallocated_expense": [0.04, 0.08],
        "closed_claims": ["balcarek", "history"],
        "for_life": [["permanent_partial"], []],
        "backtest": [False, True],
    },
    "[valuation]": {"seed": [2, 3], "trials": [0, 50]},
    "[mortality]": {"blend_years": [0, 5], "age_bands": [[50], [70]], "min_lives": [1, 3]},
    "[termination]": {"formula": ["sex", "age_at_injury"], "holdout": [0.1, 0.5]},
    "[reopening]": {"cost_ratio": [2.0, 3.0], "horizon_years": [3, 5]},
}
"""None of these needs the models again. The second [[basis]] is the one with a space."""


@dataclass
class Changes:
    """Each method changes one thing, and returns what it was."""

    project: Refreshed
    claims: pd.DataFrame
    """Those that may be adjusted or overridden."""
    random: Random
    overrides: str = ""
    sections: dict = field(init=False)

    def __post_init__(self):
        self.sources = self.project.project.settings_file.read_text().partition("[[basis]]")[0]
        self.sections = {
            "[[basis]]": {"table": "us_2024"},
            "[[basis]] ": {"name": "second"},
            "[[table]]": {"name": "heavy", "base": "us_2024"},
            "[valuation]": {"trials": 50},
            "[mortality]": {"min_deaths": 5, "min_lives": 2},
        }
        self.life_table()

    def setting(self):
        section, key = self.random.choice([(s, key) for s in SETTINGS for key in SETTINGS[s]])
        values, now = SETTINGS[section][key], self.sections.get(section, {}).get(key)
        return self.set(section, key, self.random.choice([x for x in values if x != now]))

    def set(self, section, key, value):
        """None takes the setting out."""
        self.sections.setdefault(section, {})[key] = value
        return f"{section} {key} = {value}"

    def interest(self):
        return self.set("[[basis]]", "interest", round(self.random.uniform(0.01, 0.06), 4))

    def adjustment(self):
        claim = self._claim()
        line = f"{claim['claim_number']},{claim['source']},{self.random.randrange(1_000, 9_000)}"
        self._file("[valuation]", "adjustments", f"claim_number,source,annual_medical\n{line}")
        return f"adjusted {line}"

    def override(self):
        claim = self._claim()
        self.overrides = (
            f'[[override]]\nreason = "Agreed"\nclaim_number = "{claim["claim_number"]}"\n'
            f'source = "{claim["source"]}"\nunpaid = {self.random.randrange(100_000)}\n'
            f"valuation_date = {DAY}\n"
        )
        return f"overrode {claim['claim_number']}"

    def selection(self):
        weight = self.random.choice([0.25, 0.5, 0.75])
        lines = f"weight,blend,{weight}\nweight,claim_level,{1 - weight}"
        self._file("[development]", "selections", f"item,method,value\n{lines}")
        return f"weight {weight}"

    def retentions(self):
        amount = self.random.choice([150_000, 300_000, 500_000])
        self._file(
            "[valuation]", "retentions", f"start_date,end_date,retention\n2000-01-01,{DAY},{amount}"
        )
        return f"retentions of {amount}"

    def life_table(self):
        level = self.random.uniform(0.0001, 0.0003)
        rates = "".join(f"{age},{min(level * 1.08**age, 1):.6f}\n" for age in range(121))
        (self.project.root / "rates.csv").write_text(f"age,q\n{rates}")
        return "rates.csv"

    def save(self):
        lines = [
            line
            for section, keys in self.sections.items()
            for line in (
                section,
                *(_line(key, value) for key, value in keys.items() if value is not None),
            )
        ]
        text = "\n".join([self.sources, *lines, self.overrides])
        self.project.project.settings_file.write_text(text)

    def _claim(self):
        return self.claims.iloc[self.random.randrange(len(self.claims))]

    def _file(self, section, key, text):
        (self.project.root / f"{key}.csv").write_text(text + "\n")
        self.sections.setdefault(section, {})[key] = f"{key}.csv"


def _line(key, value):
    return f"{key} = {value if isinstance(value, date) else json.dumps(value)}"


def assert_same_tables(one, other, story=""):
    """Every table for analysts. Sums of doubles taken in another order differ in late digits."""
    names = other.read(
        """
        select schema_name || '.' || table_name as name from duckdb_tables()
        where schema_name in ('marts', 'results', 'audit', 'custom')
            and table_name not in ('build', 'checksums')
        """
    )["name"]
    assert "results.unpaid_by_year" in set(names)
    with duckdb.connect() as both:
        for alias, project in {"one": one, "other": other}.items():
            both.execute(f"attach '{project.project.warehouse}' as {alias} (read_only)")
        for name in names:
            columns = both.execute(f"describe other.{name}").fetchall()
            order = ", ".join(f'"{c[0]}"' for c in sorted(columns, key=lambda c: c[1] == "DOUBLE"))
            left, right = (
                both.execute(f"from {alias}.{name} order by {order}").df()
                for alias in ("one", "other")
            )
            if not left.equals(right):
                pd.testing.assert_frame_equal(left, right, rtol=1e-6, obj=f"{name} {story}")
