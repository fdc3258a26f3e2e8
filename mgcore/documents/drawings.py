"""The report's charts, as SVG. They hold no text that a user typed, since their font may lack its letters."""

import io
from collections.abc import Mapping
from threading import Lock
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from mgcore import words
from mgcore.charts.layout import STATUS_NAMES, UNCONNECTED, VOLTAGE_COLOURS, cable_styles, terrain_of
from mgcore.charts.place import near
from mgcore.charts.style import ACCENT, COLOURS, INK, MUTED
from mgcore.geography.borders import country_code
from mgcore.hours import DAYS, DAYS_IN_MONTH, Array, by_day
from mgcore.language import say, tr
from mgcore.project.site import Site
from mgcore.studies.layout import LayoutStudy
from mgcore.wires.tree import as_points

_DRAWING = Lock()  # Matplotlib's fonts are shared between threads
_LETTER_PT, _KEY_PT = 3.5, 18  # in a legend: the width of an average letter, and of a key with its gaps


def bars(
    table: pd.DataFrame,
    colours: Mapping[str, str],
    y: str,
    x: str = "",
    line: pd.Series | None = None,
    wide: bool = False,
) -> str:
    """Stacked columns of `table`, which go up or down by their sign. All text must be worded already."""
    with _DRAWING:
        figure = Figure((7.2 if wide else 3.5, 2.1), layout="constrained")
        axes = figure.add_subplot()
        places, up, down = np.arange(len(table)), np.zeros(len(table)), np.zeros(len(table))
        for name in table.columns[table.any()]:
            values = table[name].to_numpy(float)
            base, x_at = np.where(values >= 0, up, down)[:, None], places[:, None] + 0.425 * np.array([-1, -1, 1, 1])
            corners = np.dstack([x_at, base + values[:, None] * [0, 1, 1, 0]])  # many times quicker than `bar`
            axes.add_collection(PolyCollection(list(corners), facecolor=colours[name], linewidth=0, label=name))
            up, down = up + values.clip(0), down + values.clip(None, 0)
        axes.autoscale_view()
        if line is not None:
            axes.plot(places, line, color=INK, linewidth=1.2, label=line.name)
        every = max(1, -(-len(table) // (26 if wide else 12)))
        axes.set_xticks(places[::every], [str(label) for label in table.index[::every]], parse_math=False)
        _dress(axes, x, y)
        if len(axes.get_legend_handles_labels()[1]) > 1:
            _legend_above(figure, axes, 8 if wide else 4)
        return _svg(figure)


def curve(points: pd.DataFrame, chosen: tuple[float, float]) -> str:
    """The grant needed, in the second column, against the tariff, in the first."""
    with _DRAWING:
        figure = Figure((3.5, 2.0), layout="constrained")
        axes = figure.add_subplot()
        axes.plot(*points.to_numpy().T, color=ACCENT, label=tr("Grant needed"))
        axes.plot(*chosen, "o", color=COLOURS["unmet"], label=tr("This proposal"), clip_on=False)
        axes.xaxis.set_major_formatter(_numbers())
        axes.locator_params(nbins=5)
        _dress(axes, tr("Tariff per kWh"), "")
        axes.legend(frameon=False, fontsize=6.5)
        return _svg(figure)


def flow_duration(points: pd.DataFrame, marks: Mapping[str, float]) -> str:
    """The second column against the first, on a logarithmic scale, with a level line for each mark."""
    with _DRAWING:
        figure = Figure((3.5, 2.1), layout="constrained")
        axes = figure.add_subplot(yscale="log" if points.iloc[-1, 1] else "linear")
        axes.plot(*points.to_numpy().T, color=COLOURS["hydro"], label=tr("River"))
        for (name, level), dash in zip(marks.items(), ("--", ":"), strict=False):
            axes.axhline(level, color=INK, linestyle=dash, linewidth=0.8, label=name)
        if points.iloc[-1, 1]:
            axes.yaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), minor_locator=NullLocator())
        _dress(axes, say(points.columns[0]), "L/s")
        axes.legend(frameon=False, fontsize=6.5)
        return _svg(figure)


def cuts(share_on: Array) -> str:
    """Every hour of the year, dark where the grid is off."""
    with _DRAWING:
        figure = Figure((7.2, 1.5), layout="constrained")
        axes = figure.add_subplot()
        shades = LinearSegmentedColormap.from_list("cuts", [INK, "#fdf3d8"])
        look: dict[str, Any] = {"aspect": "auto", "origin": "lower", "interpolation": "nearest"}
        axes.imshow(by_day(share_on).T, shades, vmin=0, vmax=1, extent=(0, DAYS, 0, 24), **look)
        _dress(axes, "", tr("Hour"))
        axes.grid(visible=False)
        axes.set_xticks(DAYS_IN_MONTH.cumsum() - DAYS_IN_MONTH / 2, words.months())
        axes.set_yticks(range(0, 25, 6))
        return _svg(figure)


def locator(site: Site, wide: bool = False) -> str:
    """The site among countries' outlines: a continent, or with `wide` its own region."""
    east, north = (10, 6) if wide else (26, 26)
    rings, names = near(site.latitude, site.longitude, 1.5)
    with _DRAWING:
        figure = Figure((3.5, 2.1) if wide else (2, 2))
        axes = figure.add_axes((0, 0, 1, 1), facecolor="#dcebf3", xticks=[], yticks=[])
        axes.add_collection(PolyCollection(rings, facecolor="#f6f3ea", edgecolor=MUTED, linewidth=0.4))
        if wide:
            for x, y, name in names:
                if abs(x - site.longitude) < 0.8 * east and abs(y - site.latitude) < 0.9 * north:
                    axes.text(x, y, name, fontsize=6.5, color="#56626b", ha="center", va="center")
            country = words.country(country_code(site.latitude, site.longitude))
            axes.text(site.longitude, site.latitude + 0.5, country, fontsize=7.5, weight="bold", color=INK, ha="center")
        axes.plot(site.longitude, site.latitude, "o", color=COLOURS["unmet"], markeredgecolor="white", markersize=8)
        axes.set(xlim=site.longitude + np.array([-east, east]), ylim=site.latitude + np.array([-north, north]))
        axes.spines[:].set_visible(False)
        return _svg(figure)


def village_map(study: LayoutStudy, most_drop: float) -> str:
    tree, status = study.scheme.wiring.tree, np.array([building["status"] for building in study.buildings])
    homes, poles = as_points(study.scheme.homes - tree.at[0]), as_points(tree.at - tree.at[0])
    with _DRAWING:
        figure, size = Figure((7.2, 4.6), layout="constrained"), np.clip(3000 / len(homes), 2, 14)
        axes, shades = (
            figure.add_subplot(aspect="equal", adjustable="datalim"),
            LinearSegmentedColormap.from_list("", VOLTAGE_COLOURS),
        )
        for places, look in terrain_of(study):
            style = {"color": look["line"]["color"], "linewidth": look["line"]["width"] / 2, "label": look["name"]}
            axes.add_artist(Line2D(places.real, places.imag, zorder=0.8, **style))  # it does not widen the view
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
                label=say(STATUS_NAMES[name]),
            )
        axes.scatter(0, 0, 90, INK, marker="*", label=tr("Plant"), zorder=3)
        _dress(axes, tr("Metres east of the plant"), tr("Metres north"))
        axes.xaxis.set_major_formatter(_numbers())
        bar = figure.colorbar(dots, shrink=0.4, format=_numbers())
        bar.set_label(words.heading(tr("Voltage drop"), "%"), fontsize=7.5)
        bar.ax.tick_params(labelsize=7)
        _legend_above(figure, axes, 4)
        return _svg(figure)


def _numbers() -> FuncFormatter:
    return FuncFormatter(lambda value, _: words.short(value))


def _legend_above(figure: Figure, axes: Axes, most_columns: int) -> None:
    """In as many columns as fit, since names are longer in some languages."""
    widths_pt = [_KEY_PT + _LETTER_PT * len(name) for name in axes.get_legend_handles_labels()[1]]

    def fits(count: int) -> bool:
        return sum(each.max(initial=0) for each in np.array_split(widths_pt, count)) <= 72 * figure.get_figwidth()

    columns = max(filter(fits, range(1, most_columns + 1)), default=1)
    figure.legend(loc="outside upper left", ncols=columns, frameon=False, fontsize=6.5, handlelength=1, columnspacing=1)


def _svg(figure: Figure) -> str:
    figure.savefig(image := io.BytesIO(), format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    text = image.getvalue().decode()
    return text[text.index("<svg") :]


def _dress(axes: Axes, x: str, y: str) -> None:
    axes.set_xlabel(x, fontsize=7.5, parse_math=False)
    axes.set_ylabel(y, fontsize=7.5, parse_math=False)
    axes.yaxis.set_major_formatter(_numbers())
    axes.tick_params(labelsize=7, length=0)
    axes.spines[:].set_visible(False)
    axes.grid(axis="y", color="#e8ebee")
    axes.axhline(0, color=MUTED, linewidth=0.6)
    axes.set_axisbelow(True)
