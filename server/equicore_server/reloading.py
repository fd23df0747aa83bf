"""Reads the token and TLS files again, every few seconds and when asked."""

import asyncio
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from equicore_server.certificates import Certificates
from equicore_server.security import Tokens
from equicore_server.settings import SettingError

_RELOAD_SECONDS = 2


class Reloader:
    def __init__(self, tokens: Tokens, certificates: Certificates, log: Any) -> None:
        self._tokens, self._certificates, self._log = tokens, certificates, log
        self._problems: dict[str, str] = {}  # with each kind of secret, as last logged
        self.wanted = asyncio.Event()

    async def keep_reloading(self, on_new_tokens: Callable[[], object]) -> None:
        while True:
            with suppress(TimeoutError):
                async with asyncio.timeout(_RELOAD_SECONDS):
                    await self.wanted.wait()
            self.wanted.clear()
            with self._noting_problems("tokens"):
                if self._tokens.reload():
                    self._log.info("reloaded", what="tokens")
                    on_new_tokens()
            with self._noting_problems("certificates"):
                if await asyncio.to_thread(self._certificates.reload):  # its handshake takes a while
                    self._log.info("reloaded", what="certificates")

    @contextmanager
    def _noting_problems(self, what: str) -> Iterator[None]:
        try:
            yield
        except SettingError as error:
            if self._problems.get(what) != str(error):
                self._log.warning("not reloaded", what=what, problem=str(error))
            self._problems[what] = str(error)
        else:
            self._problems.pop(what, None)
