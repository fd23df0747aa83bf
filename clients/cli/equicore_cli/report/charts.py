"""The two charts that every market gets, as Plotly figures."""

import html
from collections.abc import Mapping
from itertools import cycle
from typing import Any

import numpy as np

from equicore import Game, Imputation
from equicore.results.imputation import doubles
from equicore.runtime.kernels import Array
from equicore_cli.tables import name

Figure = dict[str, Any]

MOST_POINTS = 2_000
_MOST_NAMED = 60
# Okabe and Ito's colours, with shapes, so that the series differ without colour too.
_STYLES = (
    ("#0072b2", "circle-open", "solid"),
    ("#d55e00", "diamond-open", "dash"),
    ("#009e73", "square-open", "dot"),
    ("#cc79a7", "triangle-up-open", "dashdot"),
    ("#e69f00", "x-thin-open", "longdash"),
    ("#56b4e9", "cross-thin-open", "longdashdot"),
    ("#000000", "star-open", "solid"),
)
_LAYOUT = {
    "margin": {"l": 60, "r": 20, "t": 30, "b": 45},
    "font": {"family": "system-ui, sans-serif", "size": 13},
    "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
}


def label(agent: object) -> str:
    """Plotly reads a little HTML, and its own templates, in any text."""
    return html.escape(name(agent), quote=False).replace("%", "&#37;")


class Market:
    """The essential agents: their names, their ranges over the core, and their profits under each split."""

    def __init__(
        self, game: Game, splits: Mapping[str, Imputation], one_end: Imputation, other_end: Imputation
    ) -> None:
        ends = doubles(one_end), doubles(other_end)
        essential = np.flatnonzero(np.maximum(*ends) > 0)
        everyone = [("left", agent) for agent in game.left] + [("right", agent) for agent in game.right]
        self.names = [everyone[position] for position in essential.tolist()]
        self.lowest, self.highest = np.minimum(*ends)[essential], np.maximum(*ends)[essential]
        self.profits = {split: doubles(imputation)[essential] for split, imputation in splits.items()}

    def labels(self, positions: Array) -> list[str]:
        return [f"{label(self.names[at][1])} ({self.names[at][0]})" for at in positions.tolist()]


def _sample(count: int) -> Array:
    """Evenly spaced ranks, with both ends."""
    return np.linspace(0, count - 1, min(count, MOST_POINTS)).round().astype(int)


def sorted_profits(market: Market) -> Figure:
    ranks, traces = _sample(len(market.names)), []
    for (split, profits), (colour, symbol, dash) in zip(market.profits.items(), cycle(_STYLES), strict=False):
        order = np.argsort(profits, kind="stable")[ranks]
        traces.append(
            {
                "name": label(split),
                "x": (ranks + 1).tolist(),
                "y": profits[order].tolist(),
                "text": market.labels(order),
                "mode": "lines+markers" if len(ranks) <= _MOST_NAMED else "lines",
                "line": {"color": colour, "dash": dash, "width": 2},
                "marker": {"symbol": symbol, "size": 9},
                "hovertemplate": "%{text}: %{y:,}",
            }
        )
    ticks = {"dtick": 1} if len(ranks) <= 20 else {}
    axes = {
        "xaxis": {"title": {"text": "essential agents, worst-paid first"}, **ticks},
        "yaxis": {"title": {"text": "profit"}, "rangemode": "tozero", "automargin": True},
    }
    return {"data": traces, "layout": {**_LAYOUT, **axes, "height": 380, "showlegend": True}}


def core_ranges(market: Market) -> Figure:
    """A few agents get a named row each. Many get a thin column each, in order of their ranges' middles."""
    is_named, ranks = len(market.names) <= _MOST_NAMED, _sample(len(market.names))
    order = ranks if is_named else np.argsort(market.lowest + market.highest, kind="stable")[ranks]
    along, across = ("y", "x") if is_named else ("x", "y")
    places, names = (ranks + 1).tolist(), market.labels(order)
    spans = zip(places, market.lowest[order].tolist(), market.highest[order].tolist(), strict=True)
    points = [point for place, low, high in spans for point in ((place, low), (place, high), (None, None))]
    band = {"mode": "lines", "hoverinfo": "skip", "line": {"color": "#d5d9de", "width": 16 if is_named else 2}}
    traces: list[Figure] = [
        {"name": "core range", along: [p for p, _ in points], across: [v for _, v in points], **band}
    ]
    for (split, profits), (colour, symbol, _) in zip(market.profits.items(), cycle(_STYLES), strict=False):
        marker = (
            {"color": colour, "symbol": symbol, "size": 11, "line": {"width": 2}}
            if is_named
            else {"color": colour, "size": 3}
        )
        series = {along: places, across: profits[order].tolist(), "text": names, "marker": marker, "mode": "markers"}
        traces.append({"name": label(split), "hovertemplate": f"%{{text}}: %{{{across}:,}}", **series})
    rows = {"tickvals": places, "ticktext": names, "range": [len(places) + 0.7, 0.3], "showgrid": False}
    columns = {"title": {"text": "essential agents, by the middle of their range"}}
    axes = {
        f"{along}axis": {"automargin": True, "zeroline": False, **(rows if is_named else columns)},
        f"{across}axis": {"title": {"text": "profit"}, "rangemode": "tozero", "automargin": True},
    }
    legend = {**_LAYOUT["legend"], "itemsizing": "constant"}  # type: ignore[dict-item]
    height = 130 + 26 * len(places) if is_named else 420
    return {"data": traces, "layout": {**_LAYOUT, **axes, "legend": legend, "height": height}}
