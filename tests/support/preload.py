"""What forked commands start with. Nothing here may start a thread or use gRPC."""

import os
from importlib import import_module

import equicore
from equicore.runtime.kernels import loader

os.environ.setdefault("GRPC_VERBOSITY", "NONE")
for module in ("equicore_cli.main", "equicore_client", "equicore_server.server", "psycopg"):
    import_module(module)
loader.load()
equicore.solve(equicore.Game.from_matrix([[2, 1], [1, 2]]), "nash-welfare", registry=equicore.Registry.installed())
