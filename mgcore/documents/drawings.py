"""The report's charts, as SVG. They need no script, and so print as they look."""

import base64
import io
from collections.abc import Mapping
from threading import Lock

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from mgcore import words
from mgcore.charts.layout import UNCONNECTED, VOLTAGE_COLOURS, cable_styles
from mgcore.charts.style import INK, MUTED
from mgcore.studies.layout import LayoutStudy
from mgcore.wires.tree import as_points

_DRAWING = Lock()  # Matplotlib's fonts are shared between threads


def bars(
    table: pd.DataFrame,
    colours: Mapping[str, str],
    y: str,
    x: str = "",
    line: pd.Series | None = None,
    wide: bool = False,
) -> str:
    """An image's address, for stacked columns of `table` that go up or down by their sign."""
    with _DRAWING:
        figure = Figure((7.2 if wide else 3.5, 2.4), layout="constrained")
        axes = figure.add_subplot()
        places, up, down = np.arange(len(table)), np.zeros(len(table)), np.zeros(len(table))
        for name in table.columns[table.any()]:
            values = table[name].to_numpy(float)
            axes.bar(places, values, 0.85, np.where(values >= 0, up, down), color=colours[name], label=name)
            up, down = up + values.clip(0), down + values.clip(None, 0)
        if line is not None:
            axes.plot(places, line, color=INK, linewidth=1.2, label=line.name)
        every = max(1, -(-len(table) // (26 if wide else 12)))
        axes.set_xticks(places[::every], [str(label) for label in table.index[::every]], parse_math=False)
        _dress(axes, x, y)
        if len(axes.get_legend_handles_labels()[1]) > 1:
            figure.legend(
                loc="outside upper left",
                ncols=8 if wide else 4,
                frameon=False,
                fontsize=6.5,
                handlelength=1,
                columnspacing=1,
            )
        return _address(figure)


def village_map(study: LayoutStudy, most_drop: float) -> str:
    tree, status = study.scheme.wiring.tree, np.array([building["status"] for building in study.buildings])
    homes, poles = as_points(study.scheme.homes - tree.at[0]), as_points(tree.at - tree.at[0])
    with _DRAWING:
        figure, size = Figure((7.2, 5.6), layout="constrained"), np.clip(3000 / len(homes), 2, 14)
        axes, shades = (
            figure.add_subplot(aspect="equal", adjustable="datalim"),
            LinearSegmentedColormap.from_list("", VOLTAGE_COLOURS),
        )
        for name, ends, colour, width in cable_styles(study):
            axes.add_collection(
                LineCollection(list(poles[ends]), color=colour, linewidth=width / 2, label=name, zorder=2)
            )
        drops = 100 * study.scheme.wiring.drop[tree.connected]
        dots = axes.scatter(
            homes[tree.connected, 0],
            homes[tree.connected, 1],
            s=size,
            c=drops,
            cmap=shades,
            vmin=0,
            vmax=100 * most_drop,
            linewidths=0,
        )
        for name in filter(status.__contains__, UNCONNECTED):
            axes.scatter(
                homes[status == name, 0],
                homes[status == name, 1],
                s=size,
                c=UNCONNECTED[name][0],
                marker="x",
                linewidths=0.7,
                label=name.capitalize(),
            )
        axes.scatter(0, 0, 90, INK, marker="*", label="Plant", zorder=3)
        _dress(axes, "Metres east of the plant", "Metres north")
        bar = figure.colorbar(dots, shrink=0.4)
        bar.set_label("Voltage drop (%)", fontsize=7.5)
        bar.ax.tick_params(labelsize=7)
        figure.legend(loc="outside upper left", ncols=4, frameon=False, fontsize=6.5)
        return _address(figure)


def _address(figure: Figure) -> str:
    figure.savefig(image := io.BytesIO(), format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    return f"data:image/svg+xml;base64,{base64.b64encode(image.getvalue()).decode()}"


def _dress(axes: Axes, x: str, y: str) -> None:
    axes.set_xlabel(x, fontsize=7.5, parse_math=False)
    axes.set_ylabel(y, fontsize=7.5, parse_math=False)
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: words.short(value)))
    axes.tick_params(labelsize=7, length=0)
    axes.spines[:].set_visible(False)
    axes.grid(axis="y", color="#e8ebee")
    axes.axhline(0, color=MUTED, linewidth=0.6)
    axes.set_axisbelow(True)
