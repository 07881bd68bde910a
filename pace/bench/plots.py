"""Cactus and scatter plots, as SVG."""

import math
from collections.abc import Sequence
from html import escape

from pace.bench.records import Status
from pace.bench.scoring import Round, charged_seconds

_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_LEFT, _TOP, _SIDE = 60, 15, 360


class _Axis:
    def __init__(self, title: str, values: Sequence[float], logarithmic: bool = True) -> None:
        self.title, self._logarithmic = title, logarithmic
        if logarithmic:
            low, high = math.floor(math.log10(min(values))), math.floor(math.log10(max(values))) + 1
            self.ticks = [10.0**power for power in range(low, high + 1)]
        else:
            step = math.ceil(max(values) / 5)
            self.ticks = [step * index for index in range(math.ceil(max(values) / step) + 1)]

    def offset(self, value: float) -> float:
        scale = math.log if self._logarithmic else float
        low, high = scale(self.ticks[0]), scale(self.ticks[-1])
        return round(_SIDE * (scale(value) - low) / (high - low), 1)


def cactus(rounds: Sequence[Round]) -> str:
    """For each solver, the time within which it solves so many instances."""
    times = [charged_seconds(record) for records in rounds for record in records]
    x, y = _Axis("instances solved", [len(rounds)], logarithmic=False), _Axis("seconds", times)
    marks = []
    for seat, results in enumerate(zip(*rounds, strict=True)):
        solved = [record for record in results if record.status == Status.SOLVED]
        solved.sort(key=charged_seconds)
        points = [_point(x, y, rank, record.seconds) for rank, record in enumerate(solved, 1)]
        path = " ".join(f"{left},{top}" for left, top in points)
        marks.append(f'<polyline points="{path}" fill="none" stroke="{_colour(seat)}"/>')
        marks += [
            _dot(point, seat, record.title) for point, record in zip(points, solved, strict=True)
        ]
    return _figure(x, y, marks, [record.solver for record in rounds[0]])


def scatter(rounds: Sequence[Round], seat: int, baseline: int) -> str:
    """A solver's times against the baseline's. Below the diagonal it is faster."""
    pairs = [(charged_seconds(row[baseline]), charged_seconds(row[seat])) for row in rounds]
    times = [time for pair in pairs for time in pair]
    x, y = (_Axis(f"{rounds[0][which].solver}, seconds", times) for which in (baseline, seat))
    families = sorted({records[0].family for records in rounds})
    marks = [f'<path d="M{_LEFT},{_TOP + _SIDE} l{_SIDE},-{_SIDE}" stroke="#888"/>']
    for records, pair in zip(rounds, pairs, strict=True):
        marks.append(_dot(_point(x, y, *pair), families.index(records[0].family), records[0].title))
    return _figure(x, y, marks, families)


def _colour(index: int) -> str:
    return _COLOURS[index % len(_COLOURS)]


def _point(x: _Axis, y: _Axis, across: float, up: float) -> tuple[float, float]:
    return _LEFT + x.offset(across), _TOP + _SIDE - y.offset(up)


def _dot(point: tuple[float, float], colour: int, title: str) -> str:
    return (
        f'<circle cx="{point[0]}" cy="{point[1]}" r="3" fill="{_colour(colour)}" opacity=".8">'
        f"<title>{escape(title)}</title></circle>"
    )


def _text(left: float, top: float, text: str, anchor: str = "middle", extra: str = "") -> str:
    return f'<text x="{left}" y="{top}" text-anchor="{anchor}" {extra}>{escape(text)}</text>'


def _figure(x: _Axis, y: _Axis, marks: list[str], legend: list[str]) -> str:
    bottom, frame = _TOP + _SIDE, []
    for tick in x.ticks:
        left = _LEFT + x.offset(tick)
        frame += [
            f'<path d="M{left},{_TOP} v{_SIDE}" stroke="#ddd"/>',
            _text(left, bottom + 16, f"{tick:g}"),
        ]
    for tick in y.ticks:
        top = bottom - y.offset(tick)
        frame += [
            f'<path d="M{_LEFT},{top} h{_SIDE}" stroke="#ddd"/>',
            _text(_LEFT - 6, top + 4, f"{tick:g}", "end"),
        ]
    frame.append(_text(_LEFT + _SIDE / 2, bottom + 36, x.title))
    frame.append(_text(-_TOP - _SIDE / 2, 14, y.title, extra='transform="rotate(-90)"'))
    for index, name in enumerate(legend):
        left, top = _LEFT + _SIDE + 18, _TOP + 10 + 18 * index
        frame += [_dot((left, top - 4), index, name), _text(left + 8, top, name, "start")]
    return f'<svg viewBox="0 0 560 420" width="560" role="img">{"".join(frame + marks)}</svg>'
