"""gRPC sends even a local call through a proxy that the environment names, and its errors do not say so."""

import os
from typing import Any
from urllib.request import proxy_bypass_environment  # type: ignore[attr-defined]


def proxy_for(target: str, options: dict[str, Any]) -> str | None:
    """Where the proxy is set, if gRPC uses one. Its address may hold a password, so that is left out."""
    if not options.get("grpc.enable_http_proxy", 1) or target.startswith("unix"):
        return None
    if options.get("grpc.http_proxy"):
        return "the option grpc.http_proxy"
    variable = next((name for name in ("grpc_proxy", "https_proxy", "http_proxy") if name in os.environ), "")
    exceptions = next((os.environ[name] for name in ("no_grpc_proxy", "no_proxy") if name in os.environ), "")
    if not os.environ.get(variable) or proxy_bypass_environment(target.rpartition("/")[2], {"no": exceptions}):
        return None
    return f"the variable {variable}; no_grpc_proxy lists the hosts to reach without it"
