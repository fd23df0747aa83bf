"""`equicore compile`."""

import click

from equicore.runtime.kernels import loader


@click.command(short_help="Compile the kernels ahead of the first large market.")
def run() -> None:
    """Compile the kernels now, as the first large market otherwise would. They are kept in EQUICORE_CACHE_DIR.

    \b
    Examples:
      equicore compile
      EQUICORE_CACHE_DIR=/opt/equicore/cache equicore compile
    """
    import equicore_server.server  # noqa: F401  (the server has kernels of its own)

    loader.load()
