"""Draws core.png from the solver's own answers. It needs Matplotlib, which `make bench` installs."""

from collections import defaultdict
from pathlib import Path

from matplotlib.figure import Figure

import equicore

HERE = Path(__file__).parent
LABEL_PLACES = {  # offsets in points
    "leximin": (-14, 4, "right"),
    "leximax": (-12, 4, "right"),
    "nucleolus": (10, -3, "left"),
    "nash-welfare": (12, -5, "left"),
    "left-optimal": (-12, 2, "right"),
    "right-optimal": (-4, 14, "right"),
}

game, points = equicore.read_game(HERE.parent / "examples" / "two-flats.csv"), defaultdict(list)
for concept in ("leximin", "min-spread", "fair-division", "leximax", "nucleolus", "nash-welfare", "extremes"):
    for name, split in equicore.solve(game, concept).imputations.items():
        points[tuple(split.left.to_numpy())].append(name)

figure = Figure((6.5, 4.8), dpi=110, layout="constrained")
axes = figure.subplots()
axes.fill([10, 70, 70], [0, 0, 60], color="#cfe6f5")
axes.text(55, 7, "the core", fontsize=13, color="#0b5c8e", ha="center")
axes.text(2, 58, "Up here, Ann and the barn get less\nthan 110, and would leave together.", color="#5a6575")
for point, names in points.items():
    across, up, side = LABEL_PLACES[names[0]]
    axes.plot(*point, "o", color="#1c2430", clip_on=False)
    axes.annotate(", ".join(names), point, (across, up), textcoords="offset points", ha=side)
axes.set(xlim=(-8, 75), ylim=(0, 68), xticks=range(0, 71, 10))
axes.set(xlabel="Ann's gain (the loft gets the rest of 70)", ylabel="Bob's gain (the barn gets the rest of 100)")
axes.spines[["top", "right"]].set_visible(False)
figure.savefig(HERE / "core.png")
