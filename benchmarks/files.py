"""A million rows of CSV and of Parquet, beside an earlier release reading the CSV.

`python -m benchmarks.files FOLDER`, where `pip install --no-deps --target FOLDER` has put that release.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas

from benchmarks import markets
from benchmarks.timing import print_table, show

# It reads once to warm up, and then prints the least of three times: on the clock, and of the processor.
_READER = """
import sys, time, warnings, equicore
warnings.simplefilter("ignore")
times = []
for _ in range(4):
    began = time.perf_counter(), time.process_time()
    equicore.read_game(sys.argv[1])
    times.append((time.perf_counter() - began[0], time.process_time() - began[1]))
print(*map(min, zip(*times[1:])))
"""


def edge_lists():
    """By kind, a frame of a million pairs."""
    teams = markets.make("dispatch", 100_000).tocoo()
    names = {"driver": np.char.add("d", teams.row.astype(str)), "order": np.char.add("o", teams.col.astype(str))}
    shuffled = np.random.default_rng(0).permutation(teams.nnz)
    noisy = teams.data * np.random.default_rng(1).random(teams.nnz)
    yield "cents, sorted", pandas.DataFrame({**names, "surplus": teams.data / 100})
    yield "17 digits, shuffled", pandas.DataFrame({**names, "surplus": noisy}).iloc[shuffled]


def _seconds(path, release):
    environment = os.environ | ({"PYTHONPATH": str(release)} if release else {})
    printed = subprocess.check_output([sys.executable, "-c", _READER, path], env=environment, text=True)
    return [*map(float, printed.split())]


def _rows(scratch, release, rounds):
    text, columns = scratch / "pairs.csv", scratch / "pairs.parquet"
    for kind, frame in edge_lists():
        frame.to_csv(text, index=False)
        frame.to_parquet(columns, index=False)
        readers = {"CSV, the earlier release": (text, release), "CSV": (text, None), "Parquet": (columns, None)}
        turns = [[_seconds(*reader) for reader in readers.values()] for _ in range(rounds)]
        medians = [[*map(statistics.median, zip(*column, strict=True))] for column in zip(*turns, strict=True)]
        for name, (clock, processor) in zip(readers, medians, strict=True):
            yield (
                kind,
                name,
                show(clock),
                f"{clock / medians[0][0]:.2f}",
                show(processor),
                f"{processor / medians[0][1]:.2f}",
            )


def main():
    parser = argparse.ArgumentParser("python -m benchmarks.files", description=__doc__)
    parser.add_argument("release", type=Path, help="the folder that holds the earlier release")
    parser.add_argument("--rounds", type=int, default=5)
    arguments = parser.parse_args()
    if not (arguments.release / "equicore").is_dir():
        parser.error(f"{arguments.release} holds no equicore")
    with tempfile.TemporaryDirectory() as scratch:
        rows = _rows(Path(scratch), arguments.release, arguments.rounds)
        print_table("A million rows", ["Rows", "Reading", "Time", "Ratio", "Processor time", "Ratio"], rows)


if __name__ == "__main__":
    main()
