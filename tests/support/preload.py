"""What forked commands start with. Nothing here may start a thread or use gRPC."""

import gc
import os
import pkgutil
from importlib import import_module

import equicore
import equicore_cli
from equicore.runtime.kernels import loader

os.environ.setdefault("GRPC_VERBOSITY", "NONE")
for module in ("equicore_client", "equicore_server.server", "equicore_server.topics.databases.postgres", "networkx"):
    import_module(module)
for package in (equicore, equicore_cli):
    for found in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
        if not found.name.endswith(".__main__"):
            import_module(found.name)
loader.load()
equicore.solve(equicore.Game.from_matrix([[2, 1], [1, 2]]), "nash-welfare", registry=equicore.Registry.installed())
gc.freeze()  # or each fork's collector would go through all of this, and so copy it
