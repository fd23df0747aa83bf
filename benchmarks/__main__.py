"""Runs the benchmarks, and prints the tables of docs/performance.md."""

import argparse
import os
import platform
from importlib.metadata import version

from benchmarks import library, quantities, scale
from equicore.runtime.kernels import loader


def _interfaces():
    from benchmarks import interfaces  # imports gRPC, which must come after the last fork

    interfaces.run()


def _topics():
    from benchmarks import topics  # so does this

    topics.run()


def main():
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parts = {
        "standard": lambda: library.standard(arguments.plot),
        "awkward": library.awkward,
        "marriages": lambda: arguments.marriages and library.marriages(arguments.marriages),
        "quantities": lambda: quantities.run(arguments.market),
        "linear-programs": library.linear_programs,
        "concepts": library.slower_concepts,
        "scale": scale.run,
        "interfaces": _interfaces,
        "topics": _topics,
    }
    parser.add_argument("--only", action="append", choices=parts, help="run only this part; may repeat")
    parser.add_argument("--plot", metavar="PNG", help="draw the seven markets here")
    parser.add_argument("--marriages", metavar="FOLDER", help="holds Dupuy and Galichon's three CSV files")
    parser.add_argument("--market", action="append", default=[], metavar="JSON", help="one with quantities; may repeat")
    arguments = parser.parse_args()
    packages = ", ".join(
        f"{name} {version(name)}" for name in ("numba", "numpy", "scipy", "lap", "pot", "ortools", "grpcio", "pandas")
    )
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}, {packages}")
    loader.load()
    for name, part in parts.items():
        if name in (arguments.only or parts):
            part()


if __name__ == "__main__":
    main()
