"""What an actuary selects in place of the defaults: factors, a tail, loss ratios and weights."""

from collections.abc import Collection, Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NoReturn

import numpy as np
import pandas as pd

from claimlife.errors import ClaimlifeError, suggestion

COLUMNS: dict[str, Literal["text", "number", "date"]] = {
    "item": "text",
    "origin": "text",
    "lag": "number",
    "method": "text",
    "value": "number",
    "reason": "text",
}

LARGEST_SELECTED_TAIL = 20.0
"""A larger one is a percentage or an amount."""

# The columns that each item must have, and those that it may have.
_ITEMS = {
    "paid_factor": ({"lag"}, {"lag"}),
    "incurred_factor": ({"lag"}, {"lag"}),
    "tail": (set(), set()),
    "expected_loss_ratio": (set(), {"origin"}),
    "weight": ({"method"}, {"method", "origin"}),
}


@dataclass(frozen=True, eq=False)
class Selections:
    """One line for each choice. A blank origin stands for each that has no line of its own."""

    lines: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=[*COLUMNS, "line"]))
    name: str = "selections"

    @classmethod
    def of(cls, frame: pd.DataFrame, name: str = "selections") -> "Selections":
        """Checked, as far as they can be without the triangle."""
        if missing := [column for column in ("item", "value") if column not in frame]:
            raise ClaimlifeError(f"{name} has no column named {' or '.join(missing)}. Add it.")
        if "injury_year" in frame:
            frame = frame.assign(origin=frame["injury_year"].fillna(frame.get("origin", np.nan)))
        lines = frame.reindex(columns=list(COLUMNS)).reset_index(drop=True)
        lines["line"] = frame["line"].to_numpy() if "line" in frame else lines.index + 1
        for column in ("item", "method"):
            words = lines[column].astype("str").str.strip().str.lower()
            lines[column] = words.str.replace(r"[ -]+", "_", regex=True)
        lines["origin"] = lines["origin"].astype("str").str.removesuffix(".0")
        lines["value"] = pd.to_numeric(lines["value"], errors="coerce")
        selections = cls(lines, name)
        for line in lines.to_dict("records"):
            selections._check(line)
        selections._refuse_any(
            lines.duplicated(["item", "origin", "lag", "method"]),
            "this repeats an earlier selection. Keep one of them.",
        )
        weights = lines[lines["item"] == "weight"]
        totals = weights.groupby("origin", dropna=False)["value"].transform("sum")
        if len(wrong := totals[(totals - 1).abs() > 0.0015]):
            selections._refuse(
                lines["line"][wrong.index[0]],
                f"the weights for this year add up to {wrong.iloc[0]:g}. Make them add up to 1.",
            )
        return selections

    def check_against(
        self, origins: Collection[object], lags: int, measures: Collection[str]
    ) -> None:
        """Refuse a selection that would be ignored, since the triangle has no place for it."""
        lines = self.lines
        self._refuse_any(
            lines["origin"].notna() & ~lines["origin"].isin([str(each) for each in origins]),
            "the triangle has no such year. Correct it, or leave it blank for every year.",
        )
        self._refuse_any(
            lines["lag"].notna() & ~lines["lag"].isin(range(1, lags)),
            f"the triangle's factors run from lag 1 to lag {lags - 1}, and a lag is not in months. "
            "Select a tail for what follows.",
        )
        for item, measure, words in (
            ("incurred_factor", "incurred", "incurred amounts"),
            ("expected_loss_ratio", "premium", "premium or payroll"),
        ):
            self._refuse_any(
                (lines["item"] == item) & (measure not in measures),
                f"{item} cannot be used without {words}. Supply that, or remove the line.",
            )

    def factors(self, measure: str) -> dict[int, float]:
        lines = self._of(f"{measure}_factor")
        return dict(zip(lines["lag"].astype(int), lines["value"], strict=True))

    def with_factors(self, measure: str, factors: Mapping[int, float]) -> "Selections":
        added = {"item": f"{measure}_factor", "lag": list(factors), "value": list(factors.values())}
        return replace(self, lines=pd.concat([self.lines, pd.DataFrame(added)], ignore_index=True))

    @property
    def tail(self) -> float | None:
        return next(iter(self._of("tail")["value"]), None)

    @property
    def has_weights(self) -> bool:
        return not self._of("weight").empty

    def loss_ratios(self, origins: "pd.Series[Any]") -> "pd.Series[float]":
        """NaN where none is selected."""
        lines = self._of("expected_loss_ratio").set_index("origin")["value"]
        usual = next(iter(lines[lines.index.isna()]), np.nan)
        return origins.astype("str").map(lines).astype(float).fillna(usual)

    def weigh(
        self, estimates: pd.DataFrame, origins: "pd.Series[Any]", default: str
    ) -> "pd.Series[float]":
        """The weighted mean of `estimates`, which has a column for each method."""
        lines, years = self._of("weight"), origins.astype("str")
        is_usual = ~years.isin(lines["origin"].dropna())
        total = pd.Series(0.0, estimates.index)
        weight = total.copy()
        for line in lines[lines["value"] > 0].to_dict("records"):
            method = line["method"]
            if method not in estimates:
                cure = suggestion(method, map(str, estimates.columns))
                self._refuse(line["line"], f"this is not a method for this data. {cure}")
            applies = is_usual if pd.isna(line["origin"]) else years == line["origin"]
            if len(lacking := years[applies & estimates[method].isna()]):
                self._refuse(
                    line["line"],
                    f"{method} has no estimate for {lacking.iloc[0]}. "
                    "Give that year weights of its own, on other methods.",
                )
            total += (line["value"] * estimates[method]).where(applies, 0)
            weight += line["value"] * applies
        return (total / weight).where(weight > 0, estimates[default])

    def _of(self, item: str) -> pd.DataFrame:
        return self.lines[self.lines["item"] == item]

    def _check(self, line: Mapping[Hashable, Any]) -> None:
        item, value, number = line["item"], line["value"], line["line"]
        if item not in _ITEMS:
            word = item if isinstance(item, str) else ""
            self._refuse(number, f"this item cannot be selected. {suggestion(word, _ITEMS)}")
        needed, allowed = _ITEMS[item]
        given = {column for column in ("origin", "lag", "method") if pd.notna(line[column])}
        if lacking := needed - given:
            self._refuse(number, f"{item} needs a {min(lacking)}. Fill it in.")
        if extra := given - allowed:
            self._refuse(number, f"{item} does not vary by {min(extra)}. Leave that blank.")
        if item == "weight" and not 0 <= value <= 1:
            self._refuse(number, f"the weight is {value:g}. Give one from 0 to 1, or a percentage.")
        if item != "weight" and not 0 < value < np.inf:
            self._refuse(number, f"{item} is {value:g}. Give a number above 0.")
        if item == "tail" and not 1 <= value <= LARGEST_SELECTED_TAIL:
            self._refuse(number, f"the tail is {value:g}. Give a factor on paid, such as 1.05.")

    def _refuse_any(self, is_wrong: "pd.Series[bool]", message: str) -> None:
        if is_wrong.any():
            self._refuse(self.lines["line"][is_wrong].iloc[0], message)

    def _refuse(self, line: int, message: str) -> NoReturn:
        raise ClaimlifeError(f"{self.name}, line {line}: {message}")
