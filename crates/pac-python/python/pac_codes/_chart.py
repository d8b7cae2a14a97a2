"""Draws error-rate curves on matplotlib axes."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# The x, the y and the 95% interval of a point.
Mark = tuple[float, float, tuple[float, float] | None]
# A label, whether it is a bound, the numbers of its colour, dashes and marker, the scale of its
# marker, and the marks.
Series = tuple[str, bool, list[int], float, list[Mark]]
# The title, the labels of the axes, the series, the notes, and whether the y axis is linear.
Chart = tuple[str, list[str], list[Series], list[str], bool]

# The look of the figures that `save_figure` writes.
COLORS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#6a3d9a")
DASHES = ("-", (0, (5, 2)), ":", "-.", "--")
MARKERS = "os^Dv*"

# Marks the curves that this module has drawn, so that a later call goes on to the next look.
OURS = "pac-codes curve"

# A bound is drawn down to this share of the lowest error bar, so as not to stretch the axis.
BOUND_DEPTH = 0.3

# Axes that are narrower than this many inches get the fonts of a printed figure, in points.
SMALL_INCHES = 4
PRINT_FONT = 8
NOTE_FONT = 7
# The length of a sample in the legend, in font sizes. A shorter one would not show the dashes.
SAMPLE_LENGTH = 3
# The mean width of a character, as a share of the font's size, with some room to spare.
CHARACTER_WIDTH = 0.6

# Marks the figures that `axes_for` has made for print. Their legends go below the axes.
FOR_PRINT = "pac-codes figure"


def axes_for(
    charts: Sequence[Chart],
    ax: Axes | Iterable[Axes] | None,
    given_width: float | None,
    width: float | None,
) -> list[Axes]:
    """Returns axes for each chart. `width` is `given_width`, or else that of the experiment."""
    if ax is not None:
        axes = list(ax) if isinstance(ax, Iterable) else [ax]
        if given_width is not None:
            raise TypeError("`width` makes a new figure, so give either it or `ax`")
        if len(axes) != len(charts):
            raise ValueError(f"this figure needs {len(charts)} axes, and not {len(axes)}")
        return axes

    from matplotlib import pyplot

    if width is None:
        if len(charts) == 1:
            return [pyplot.gca()]
        return list(pyplot.subplots(1, len(charts), figsize=(6 * len(charts), 5))[1])
    if not 2 <= width <= 40:
        raise ValueError(f"`width` must be from 2 to 40 inches, not {width}")
    columns = max(1, min(len(charts), int(width / 3)))
    rows, each = math.ceil(len(charts) / columns), width / columns
    lines_below = max(
        len(_wrapped([curve[0] for curve in series] + notes, each, PRINT_FONT))
        for _, _, series, notes, _ in charts
    )
    size = width, rows * (0.8 * each + lines_below * 1.5 * PRINT_FONT / 72)
    figure = pyplot.figure(figsize=size, layout="constrained", gid=FOR_PRINT)
    return [figure.add_subplot(rows, columns, index + 1) for index in range(len(charts))]


def _inches(ax: Axes) -> float:
    return float(ax.bbox.width / ax.figure.dpi)


def _is_small(ax: Axes) -> bool:
    return ax.figure.get_gid() == FOR_PRINT or _inches(ax) < SMALL_INCHES


def _wrapped(texts: Iterable[str], inches: float, font: float) -> list[str]:
    characters = max(10, int(72 * inches / (CHARACTER_WIDTH * font)))
    return [line for text in texts for line in textwrap.wrap(text, characters)]


def draw(ax: Axes, chart: Chart, label: str | None, color: Any, style: Mapping[str, Any]) -> None:
    """Adds the curves and bounds to the axes, and widens their limits to hold every point."""
    title, axis_labels, series, notes, is_linear = chart
    fixed_x = None if ax.get_autoscalex_on() else ax.get_xlim()
    ax.set_yscale("linear" if is_linear else "log")
    fixed_y = None if ax.get_autoscaley_on() else ax.get_ylim()
    curves = [each for each in series if not each[1]]
    _draw_curves(ax, curves, label, color, style)
    _draw_bounds(ax, [each for each in series if each[1]], curves)
    ax.autoscale()
    if fixed_x:
        ax.set_xlim(_union(fixed_x, ax.get_xlim()))
    if fixed_y:
        ax.set_ylim(_union(fixed_y, ax.get_ylim()))

    x_label, y_label = (
        text.replace("Eb/N0", "$E_b/N_0$").replace("Es/N0", "$E_s/N_0$") for text in axis_labels
    )
    ax.set(xlabel=x_label, ylabel=y_label)
    if title:
        ax.set_title(title)
    ax.grid(which="major", alpha=0.5)
    ax.grid(which="minor", alpha=0.15)
    _put_ticks_on_points(ax)
    if _is_small(ax):
        ax.tick_params(which="both", labelsize=PRINT_FONT)
        for text in (ax.title, ax.xaxis.label, ax.yaxis.label):
            text.set_fontsize(PRINT_FONT + 1)
    _add_legend_and_notes(ax, notes)


def _put_ticks_on_points(ax: Axes) -> None:
    """Does so if the curves have evenly spaced points, with short numbers."""
    ours = [np.asarray(line.get_xdata(), float) for line in ax.lines if line.get_marker() != "None"]
    points = np.unique(np.concatenate([[], *ours]))
    longest = max((len(f"{point:g}") for point in points), default=0)
    if len(points) > 1 and longest <= 6 and np.allclose(np.diff(points), points[1] - points[0]):
        # Labels may be as long as the longest, with one more digit, and a gap.
        fitting = max(2, int(72 * _inches(ax) / ((longest + 3) * CHARACTER_WIDTH * PRINT_FONT)))
        ax.set_xticks(points[:: math.ceil(len(points) / fitting)])


def _add_legend_and_notes(ax: Axes, notes: list[str]) -> None:
    from matplotlib.transforms import ScaledTranslation

    anchor: Any = "axes fraction"
    below: Any = (0, -36)
    if ax.figure.get_gid() == FOR_PRINT:
        handles, labels = ax.get_legend_handles_labels()
        room = _inches(ax) - 0.5
        labels = ["\n".join(_wrapped([label], room, PRINT_FONT)) for label in labels]
        under_labels = ax.transAxes + ScaledTranslation(0, -0.45, ax.figure.dpi_scale_trans)
        anchor = ax.legend(
            handles,
            labels,
            loc="upper left",
            bbox_to_anchor=(0, 0),
            bbox_transform=under_labels,
            borderaxespad=0,
            borderpad=0,
            frameon=False,
            fontsize=PRINT_FONT,
            handlelength=SAMPLE_LENGTH,
        )
        below = (0, -6)
    else:
        ax.legend(fontsize=NOTE_FONT if _is_small(ax) else None, handlelength=SAMPLE_LENGTH)
    if notes:
        text = "\n".join(_wrapped(notes, _inches(ax), NOTE_FONT))
        ax.annotate(text, (0, 0), below, anchor, "offset points", va="top", size=NOTE_FONT)


def _union(fixed: tuple[float, float], needed: tuple[float, float]) -> tuple[float, float]:
    """The limits that hold both, in the direction of the first."""
    low, high = min(*fixed, *needed), max(*fixed, *needed)
    return (low, high) if fixed[0] <= fixed[1] else (high, low)


def _draw_curves(
    ax: Axes, curves: list[Series], label: str | None, color: Any, style: Mapping[str, Any]
) -> None:
    earlier = sum(line.get_gid() == OURS for line in ax.lines)
    is_alone = sum(bool(curve[0]) for curve in curves) == 1
    look: dict[str, Any] = {}
    for own_label, _, numbers, scale, marks in curves:
        if own_label:
            chosen = color
            if isinstance(color, Mapping):
                # With several columns, a series is named "curve: column".
                chosen = color.get(own_label, color.get(own_label.rpartition(": ")[0]))
            look = {
                "color": COLORS[(earlier + numbers[0]) % len(COLORS)] if chosen is None else chosen,
                "linestyle": DASHES[(earlier + numbers[1]) % len(DASHES)],
                "marker": MARKERS[(earlier + numbers[2]) % len(MARKERS)],
                "markersize": scale * (4.5 if _is_small(ax) else 6),
                "markeredgecolor": "white",
                "markeredgewidth": 0.5,
                "label": own_label
                if label is None
                else label
                if is_alone
                else f"{label}: {own_label}",
                "gid": OURS,
                **style,
            }
        else:
            # A series without a label holds the rare-event estimates of the previous curve.
            look |= {"label": None, "gid": None, "linestyle": "--", "markerfacecolor": "white"}
            look |= {"markeredgecolor": look["color"], "markeredgewidth": 1, "zorder": 1.9}
        _draw_curve(ax, marks, look)


def _draw_bounds(ax: Axes, bounds: list[Series], curves: list[Series]) -> None:
    points = [mark for *_, marks in curves for mark in marks]
    heights = [height for _, y, interval in points for height in (y, *(interval or ()))]
    least = BOUND_DEPTH * min((height for height in heights if height > 0), default=0)
    shown = {line.get_label() for line in ax.lines}
    for (label, *_, marks), dashes in zip(bounds, cycle(DASHES)):
        x, y = np.array([mark[:2] for mark in marks]).T
        # A bound that is on the axes already gets no second entry in the legend.
        name = None if label in shown else label
        if ax.get_yscale() == "log":
            y = np.where(y >= least, y, np.nan)
        ax.plot(x, y, color="black", linestyle=dashes, linewidth=1, label=name)


def _draw_curve(ax: Axes, marks: list[Mark], style: dict[str, Any]) -> None:
    """Draws one curve with its confidence intervals."""
    is_log = ax.get_yscale() == "log"
    x = [mark[0] for mark in marks]
    y = [np.nan if is_log and mark[1] == 0 else mark[1] for mark in marks]
    (line,) = ax.plot(x, y, **style)
    for place, value, interval in marks:
        if interval is None:
            continue
        low, high = interval
        if value > 0 or not is_log:
            bar = [[max(value - low, 0)], [max(high - value, 0)]]
            ax.errorbar(place, value, bar, color=line.get_color(), linewidth=0.8, capsize=2)
        else:
            # Without errors there is only an upper limit. Its marker tells whose it is.
            ax.errorbar(place, high, high / 2, uplims=True, color=line.get_color(), linewidth=0.8)
            unlabelled: dict[str, Any] = style | {"label": None, "gid": None}
            ax.plot(place, high, **unlabelled)
