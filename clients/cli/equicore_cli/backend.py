"""Who answers: the library in this process, or a server. Both have the same calls."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, Any

import equicore
from equicore_cli.exits import Exit, Failure
from equicore_cli.options import Remote

if TYPE_CHECKING:
    from equicore_client import Client

_RETRIES = 5  # about a second and a half, before a server counts as unreachable


class _WithTimeout:
    def __init__(self, client: "Client", timeout: float | None) -> None:
        self._client, self._timeout = client, timeout

    def __getattr__(self, call: str) -> Any:
        return partial(getattr(self._client, call), timeout=self._timeout)


@contextmanager
def backend(remote: Remote) -> Iterator[Any]:
    if not remote.server:
        if remote.timeout is not None:
            raise Failure(Exit.BAD_INPUT, "--timeout needs --server")
        yield equicore
        return
    from equicore_client import ServiceError

    try:
        with _connect(remote) as client:
            yield _WithTimeout(client, remote.timeout)
    except ServiceError as error:
        if isinstance(error, equicore.SolverError):
            raise
        trouble = "cannot reach the server at" if error.code == "UNAVAILABLE" else "the call failed on"
        raise Failure(Exit.SERVER, f"{trouble} {remote.server}: {error}") from None


def _connect(remote: Remote) -> "Client":
    from equicore_client import Client, Tls

    files = remote.tls_ca, remote.client_cert, remote.client_key
    try:
        text = remote.token_file.read_text("utf-8-sig") if remote.token_file else os.environ.get("EQUICORE_TOKEN", "")
        token = next((line.split()[0] for line in text.splitlines() if line.strip()[:1] not in ("", "#")), None)
        return Client(str(remote.server), token=token, tls=Tls(*files) if any(files) else remote.tls, retries=_RETRIES)
    except OSError as error:
        raise Failure(Exit.BAD_INPUT, f"cannot read {error.filename}: {error.strerror}") from None
    except ValueError as error:
        raise Failure(Exit.BAD_INPUT, str(error)) from None
