"""Plugins that misbehave. Putting this folder on the path installs them."""

import os
import sys
import time
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Literal

from equicore import Imputation
from equicore.plugin import Answer, Descriptor, Drive, Sweep, checkpoint


class Endless:
    descriptor = Descriptor("endless", "Computes for ever.")

    def solve(self, market):
        yield Sweep("leximin", Drive.LIFT_LEAST)
        while True:
            checkpoint("spinning")
            sum(range(1000))


class Gated:
    descriptor = Descriptor("gated", "Waits between two sweeps until the file named by GATE exists.")

    def solve(self, market):
        yield Sweep("leximax", Drive.LOWER_GREATEST)
        while not Path(os.environ["GATE"]).exists():
            checkpoint("waiting")
            time.sleep(0.005)
        yield Sweep("leximin", Drive.LIFT_LEAST)
        yield Answer("leximin", claim="leximin")


class Raising:
    descriptor = Descriptor("raising", "Raises, and quotes the market.")

    def solve(self, market):
        raise KeyError(market.game.left[0])


class Exiting:
    descriptor = Descriptor("exiting", "Tries to end the process.")

    def solve(self, market):
        sys.exit(3)


class Greedy:
    descriptor = Descriptor("greedy", "Gives one agent everything.")

    def solve(self, market):
        left, right = [0] * len(market.game.left), [0] * len(market.game.right)
        yield Answer("greedy", Imputation([market.worth, *left[1:]], right))


class Boastful:
    descriptor = Descriptor("boastful", "Calls leximax leximin.")

    def solve(self, market):
        yield Sweep("leximax", Drive.LOWER_GREATEST)
        yield Answer("boastful", claim="leximin")


@dataclass(frozen=True)
class Leaning:
    floor: Fraction = field(default=Fraction(0), metadata={"summary": "What everyone keeps."})
    side: Literal["left", "right"] = "left"

    def __post_init__(self):
        if self.floor < 0:
            raise ValueError("floor must not be negative")


class Leans:
    """The one that behaves."""

    descriptor = Descriptor("leans", "Favours a side, down to a floor.", options=Leaning)

    def solve(self, market):
        yield Sweep("leximin", Drive.LIFT_LEAST)
        yield Sweep("lean", Drive(f"favour-{market.options.side}"), floor=market.options.floor)
        yield Answer("leans")


class Senior:
    """It behaves too, and goes by the agents' ids."""

    descriptor = Descriptor("senior", "Favours the left side if it has a senior agent.")

    def solve(self, market):
        has_senior = not {"old", 65, ("grade", 9)}.isdisjoint(market.game.left)
        yield Sweep("lean", Drive.FAVOUR_LEFT if has_senior else Drive.FAVOUR_RIGHT)
        yield Answer("senior")
