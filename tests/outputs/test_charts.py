"""Marks fall where their axes say."""

import re

import numpy as np
import pytest

from claimlife.outputs.charts import Axis, Mark, Plot
from claimlife.outputs.charts.svg import draw

TENS = Axis(low=0, high=10)


def places(svg, pattern):
    return [tuple(map(float, found)) for found in re.findall(pattern, svg)]


def test_a_dot_lies_level_with_the_ticks_for_its_values():
    svg = draw(Plot([Mark("dots", [2], [10])], TENS, Axis(low=1, high=1000, is_log=True))).svg
    assert places(svg, r'cx="([\d.]+)%" cy="([\d.]+)%"') == [(20, 66.7)]
    assert re.search(r'y="66.7%"[^>]*>10<', svg)
    assert re.search(r'x="20.0%"[^>]*>2<', svg)


def test_a_bar_below_zero_hangs_from_it():
    svg = draw(Plot([Mark("bars", [5], [0], [-5])], TENS, Axis(low=-10, high=10))).svg
    box = r'<rect x="([\d.]+)%" y="([\d.]+)%" width="([\d.]+)%" height="([\d.]+)%"'
    assert places(svg, box) == [(46, 50, 8, 25)]


def test_steps_hold_each_value_until_the_next():
    svg = draw(Plot([Mark("steps", [0, 5], [10, 4])], TENS, TENS)).svg
    assert places(svg, r"([\d.]+),([\d.]+)") == [(0, 0), (50, 0), (50, 60)]


@pytest.mark.parametrize("values", [[], [0], [7, 7], [np.nan, np.inf], [-1, 0, 1e-30]])
@pytest.mark.parametrize("axis", [Axis(), Axis(low=0), Axis(is_log=True), Axis(unit=12)])
def test_odd_values_are_drawn_within_the_frame(values, axis):
    svg = draw(Plot([Mark("dots", values, values)], axis, axis)).svg
    assert all(0 <= float(place) <= 100 for place in re.findall(r'"([^"]*)%"', svg))
