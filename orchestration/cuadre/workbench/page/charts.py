"""Lays out charts that need no script. Values become floats here, only to be drawn.

Across, a chart is a row of equal slots, placed in percent so that it fits any width. Down, it is in pixels.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from cuadre.language import written

_MARGIN_PX = 8
_THINNEST_BAR_PX = 2.0
_TICKS = 4


@dataclass(frozen=True)
class Mark:
    """A value that holds for `slots` slots. `style` is a class of the style sheet."""

    slot: int
    slots: int
    value: float | Decimal
    style: str = ""
    title: str = ""
    href: str | None = None


@dataclass(frozen=True)
class Box:
    mark: Mark
    x_percent: float
    width_percent: float
    y_px: float = 0
    height_px: float = 0


@dataclass(frozen=True)
class Panel:
    """`paths` and `dots` are by style, and measure across in slots. `ticks` are labels with their height."""

    title: str
    height_px: int
    ticks: list[tuple[str, float]]
    paths: dict[str, str]
    dots: dict[str, str]
    boxes: list[Box]
    legend: dict[str, str]


@dataclass
class Chart:
    """Panels on one axis, whose `labels` are by position in slots. `bands` shade all the panels."""

    slots: int
    labels: dict[float, str]
    panels: list[Panel] = field(default_factory=list)
    bands: list[Box] = field(default_factory=list)
    note: str = ""

    def shade(self, mark: Mark) -> None:
        self.bands.append(self._box(mark))

    def add_panel(
        self,
        title: str,
        height_px: int,
        names: Mapping[str, str],
        steps: Sequence[Mark] = (),
        bars: Sequence[Mark] = (),
        dots: Sequence[Mark] = (),
    ) -> None:
        """`steps` of one style make a line, and `bars` are stacked. `names` says what each style means."""
        if not (steps or bars or dots):
            return
        stacked = list(_stacked(bars))
        values = [0.0, *(float(mark.value) for mark in [*steps, *dots]), *(top for _, _, top in stacked)]
        low, high = min(values), max(values)
        high = high if high > low else low + 1

        def y_px(value: float) -> float:
            return round(_MARGIN_PX + (high - value) / (high - low) * (height_px - 2 * _MARGIN_PX), 1)

        paths = {style: _line(marks, y_px) for style, marks in _by_style(steps, names)}
        # With round ends, a stroke of no length stays a circle however the chart is stretched.
        points = {
            style: "".join(f"M{mark.slot + mark.slots / 2:g} {y_px(float(mark.value)):g}h0" for mark in marks)
            for style, marks in _by_style(dots, names)
        }
        boxes = [
            self._box(mark, y_px(max(base, top)), max(abs(y_px(base) - y_px(top)), _THINNEST_BAR_PX))
            for mark, base, top in stacked
        ]
        used = {mark.style for mark in [*steps, *bars, *dots]}
        legend = {style: name for style, name in names.items() if style in used}
        ticks = [(_short(tick), y_px(tick)) for tick in _ticks(low, high)]
        self.panels.append(Panel(title, height_px, ticks, paths, points, boxes, legend))

    def _box(self, mark: Mark, y_px: float = 0, height_px: float = 0) -> Box:
        return Box(mark, 100 * mark.slot / self.slots, 100 * mark.slots / self.slots, y_px, height_px)


def _by_style(marks: Sequence[Mark], styles: Mapping[str, str]) -> Iterator[tuple[str, list[Mark]]]:
    """In the order of `styles`, so that the last is drawn on top."""
    for style in styles:
        if own := [mark for mark in marks if mark.style == style]:
            yield style, sorted(own, key=lambda mark: mark.slot)


def _line(marks: list[Mark], y_px: Callable[[float], float]) -> str:
    commands: list[str] = []
    end, level = None, None
    for mark in marks:
        y = y_px(float(mark.value))
        if mark.slot != end:
            # A line breaks where a value is missing: it does not fall to zero.
            commands.append(f"M{mark.slot} {y:g}")
        elif y != level:
            commands.append(f"V{y:g}")
        else:
            commands.pop()
        end, level = mark.slot + mark.slots, y
        commands.append(f"H{end}")
    return "".join(commands)


def _stacked(bars: Sequence[Mark]) -> Iterator[tuple[Mark, float, float]]:
    """Each bar with its two ends. Positive ones pile up from zero, and negative ones down."""
    reached: dict[tuple[int, bool], float] = defaultdict(float)
    for mark in bars:
        stacks = [(slot, mark.value > 0) for slot in range(mark.slot, mark.slot + mark.slots)]
        base = max((reached[stack] for stack in stacks), key=abs)
        top = base + float(mark.value)
        reached |= dict.fromkeys(stacks, top)
        yield mark, base, top


def _ticks(low: float, high: float) -> list[float]:
    rough = (high - low) / _TICKS
    size = 10 ** math.floor(math.log10(rough))
    step = next(size * factor for factor in (1, 2, 5, 10) if size * factor >= rough)
    return [step * index for index in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _short(value: float) -> str:
    for size, letter in ((1e6, "M"), (1e3, "k")):
        if abs(value) >= size:
            return written(value / size, "g") + letter
    return written(value, "g")
