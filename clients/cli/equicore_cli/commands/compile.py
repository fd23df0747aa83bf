"""`equicore compile`."""

import click

import equicore_server.admission.request_size  # noqa: F401  (the server has a kernel of its own)
from equicore.runtime.kernels import loader


@click.command(short_help="Compile the kernels ahead of the first large market.")
def run() -> None:
    """Compile the kernels now, as the first large market otherwise would. They are kept in EQUICORE_CACHE_DIR.

    \b
    Examples:
      equicore compile
      EQUICORE_CACHE_DIR=/opt/equicore/cache equicore compile
    """
    loader.load()
