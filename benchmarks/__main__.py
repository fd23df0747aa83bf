"""Runs the benchmarks, and prints the tables of docs/performance.md."""

import argparse
import os
import platform
from functools import partial
from importlib import import_module
from importlib.metadata import version

from benchmarks import barring, cliffs, known_limits, library, limits, quantities, scale, short_cuts
from equicore.runtime.kernels import loader


def _with_grpc(module):
    import_module(f"benchmarks.{module.replace('-', '_')}").run()  # gRPC must be imported after the last fork


def main():
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parts = {
        "sizes": lambda: library.sizes(arguments.plot),
        "shapes": library.shapes,
        "real": lambda: arguments.data and library.real_markets(arguments.data),
        "quantities": quantities.run,
        "limits": lambda: limits.run(arguments.data),
        "minimums": limits.minimums,
        "cliffs": cliffs.run,
        "known-limits": known_limits.run,
        "barring": barring.run,
        "concepts": lambda: (library.other_concepts(), library.slower_concepts()),
        "events": library.events,
        "linear-programs": library.linear_programs,
        "short-cuts": short_cuts.run,
        "scale": scale.run,
        "first-run": scale.first_run,
    } | {name: partial(_with_grpc, name) for name in ("serving", "first-minute", "interfaces", "topics", "release")}
    parser.add_argument("--only", action="append", choices=parts, help="run only this part; may repeat")
    parser.add_argument("--plot", metavar="PNG", help="draw the ratio against size here")
    parser.add_argument("--data", metavar="FOLDER", help="holds the real markets")
    arguments = parser.parse_args()
    packages = ", ".join(
        f"{name} {version(name)}"
        for name in ("numba", "numpy", "scipy", "lap", "lapcpp", "pot", "ortools", "pylmcf", "grpcio", "pandas")
    )
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}, {packages}")
    loader.load()
    for name, part in parts.items():
        if name in (arguments.only or parts):
            part()


if __name__ == "__main__":
    main()
