"""A process that compiles kernels into the folder that is its argument.

It reads a kernel's name from each line of standard input, and answers with a line when that one is in the folder.
"""

import os
import sys
import threading
from pathlib import Path
from pkgutil import resolve_name
from queue import SimpleQueue

from equicore.runtime.kernels import loader


def _listen(names: SimpleQueue[str]) -> None:
    """The input ends when the parent does, however that ends. Then nobody holds the cache's lock for us."""
    for line in sys.stdin:
        names.put(line.strip())
    os._exit(0)


def main() -> None:
    folder = Path(sys.argv[1])
    names: SimpleQueue[str] = SimpleQueue()
    threading.Thread(target=_listen, args=(names,), daemon=True).start()
    answers, sys.stdout = sys.stdout, sys.stderr  # Numba's debugging options print
    while True:
        loader.build(resolve_name(names.get()), folder)
        print("done", file=answers, flush=True)


if __name__ == "__main__":
    main()
