"""`equicore compile`."""

import sys

import click

from equicore_cli import output, progress


@click.command(short_help="Compile the kernels ahead of the first large market.")
def run() -> None:
    """Compile the kernels now, on several cores, so that no market waits for them. They are kept in EQUICORE_CACHE_DIR.

    \b
    Examples:
      equicore compile
      EQUICORE_CACHE_DIR=/opt/equicore/cache equicore compile
    """
    import equicore_server.server  # noqa: F401  (the server has kernels of its own)
    from equicore_server.compiling.compilation import Compilation

    compilation = Compilation(lambda _, detail: output.note(f"equicore: {detail}"))
    output.clean_ups.append(compilation.stop)
    if sys.stderr.isatty():
        output.clean_ups.append(progress.erase)
    compilation.run()
