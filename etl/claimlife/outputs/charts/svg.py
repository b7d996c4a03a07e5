"""A plot as inline SVG whose places are percentages, so that it stretches and its text does not.

A plotting library's picture shrinks whole on a phone, text and all. It also takes some seconds over
a report's charts, which a refresh that has only changed a rate cannot spare.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from html import escape
from typing import Any

import numpy as np

from claimlife.actuarial.arrays import FloatArray
from claimlife.outputs.charts import Mark, Plot
from claimlife.outputs.charts.scales import MOST_TICKS, Scale, scale_of

_HALF_WIDTHS = {"bars": 0.4, "tiles": 0.5}


@dataclass(frozen=True)
class Drawing:
    plot: Plot
    svg: str
    """Any text in it is escaped."""
    margin: int
    """The characters of the longest label on the left."""


@dataclass(frozen=True)
class _Canvas:
    across: Scale
    up: Scale
    is_downward: bool

    def x(self, values: FloatArray | float) -> FloatArray:
        return 100 * self.across.share(values)

    def y(self, values: FloatArray | float) -> FloatArray:
        return 100 * (self.up.share(values) if self.is_downward else 1 - self.up.share(values))


def draw(plot: Plot) -> Drawing:
    xs, ys = _reach(plot)
    canvas = _Canvas(scale_of(plot.x, xs), scale_of(plot.y, ys), bool(plot.y.names))
    parts = [*_axes(canvas), *(_mark(mark, canvas) for mark in plot.marks)]
    if plot.rule:
        axis, value = plot.rule
        x, y = canvas.x(value), canvas.y(value)
        ends = (x, 0, x, 100) if axis == "x" else (0, y, 100, y)
        parts.append(f'<g class="rule">{_line(*ends)}</g>')
    margin = max(map(len, canvas.up.ticks.values()), default=0)
    return Drawing(plot, f'<svg class="canvas">{"".join(parts)}</svg>', margin)


def _points(mark: Mark) -> FloatArray:
    """Rows of x, y and to, without the points that lack one."""
    given = (mark.x, mark.y, mark.y if mark.to is None else mark.to)
    points = np.array([np.asarray(each, dtype=float) for each in given])
    return np.asarray(points[:, ~np.isnan(points).any(axis=0)])


def _reach(plot: Plot) -> tuple[FloatArray, FloatArray]:
    reach: dict[str, list[FloatArray]] = {"x": [np.empty(0)], "y": [np.empty(0)]}
    for mark in plot.marks:
        x, y, to = _points(mark)
        half = _HALF_WIDTHS.get(mark.kind, 0)
        reach["x"] += [x - half, x + half]
        reach["y"] += [y - half, y + half] if mark.kind == "tiles" else [y]
        if mark.kind != "tiles":
            reach["x" if mark.kind == "spans" else "y"].append(to)
    if plot.rule:
        reach[plot.rule[0]].append(np.array([plot.rule[1]]))
    return np.concatenate(reach["x"]), np.concatenate(reach["y"])


def _axes(canvas: _Canvas) -> Iterator[str]:
    for value, text in canvas.up.ticks.items():
        y = canvas.y(value)
        yield "" if canvas.is_downward else _line(0, y, 100, y)
        yield f'<text class="y" x="-6" y="{y:.1f}%" dy=".32em">{escape(text)}</text>'
    ticks = list(canvas.across.ticks.items())
    for value, text in ticks[:: 1 + (len(ticks) - 1) // (MOST_TICKS + 1) or 1]:
        x = canvas.x(value)
        yield _line(x, 0, x, 100) if canvas.is_downward else ""
        yield f'<text x="{x:.1f}%" y="100%" dy="1.35em">{escape(text)}</text>'
    yield f'<g class="base">{_line(0, 100, 100, 100)}</g>'


def _mark(mark: Mark, canvas: _Canvas) -> str:
    x, y, to = _points(mark)
    at_x, at_y, half = canvas.x(x), canvas.y(y), _HALF_WIDTHS.get(mark.kind, 0)
    left, right = canvas.x(x - half), canvas.x(x + half)
    match mark.kind:
        case "whiskers":
            shapes = "".join(map(_line, at_x, at_y, at_x, canvas.y(to)))
        case "spans":
            shapes = "".join(map(_line, at_x, at_y, canvas.x(to), at_y))
        case "bars":
            shapes = "".join(map(_box, left, at_y, right, canvas.y(to)))
        case "tiles":
            shapes = "".join(map(_box, left, canvas.y(y - half), right, canvas.y(y + half), to))
        case "band":
            shapes = _outline("polygon", np.r_[at_x, at_x[::-1]], np.r_[at_y, canvas.y(to)[::-1]])
        case "steps":
            shapes = _outline("polyline", at_x.repeat(2)[1:], at_y.repeat(2)[:-1])
        case "line" | "dashes" if len(x) > 1:
            shapes = _outline("polyline", at_x, at_y)
        case _:
            shapes = "".join(map('<circle cx="{:.1f}%" cy="{:.1f}%" r="2.2"/>'.format, at_x, at_y))
    return f'<g class="{mark.kind}" color="{mark.colour}">{shapes}</g>'


def _line(*ends: Any) -> str:
    return '<line x1="{:.1f}%" y1="{:.1f}%" x2="{:.1f}%" y2="{:.1f}%"/>'.format(*ends)


def _box(left: float, y: float, right: float, other_y: float, depth: float = 1) -> str:
    if y == other_y:
        return ""
    shade = "" if depth == 1 else f' opacity="{depth:.2f}"'
    size = f'width="{right - left:.2f}%" height="{abs(y - other_y):.2f}%"'
    return f'<rect x="{left:.2f}%" y="{min(y, other_y):.2f}%" {size}{shade}/>'


def _outline(shape: str, x: FloatArray, y: FloatArray) -> str:
    """These shapes take no percentages, so they lie in a frame of their own that stretches."""
    points = " ".join(map("{:.2f},{:.2f}".format, x, y))
    return (
        f'<svg viewBox="0 0 100 100" preserveAspectRatio="none"><{shape} points="{points}"/></svg>'
    )
