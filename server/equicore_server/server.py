"""The server's life: check the settings, listen, warm up, load the kernels, serve, drain."""

import asyncio
import gc
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import redirect_stderr, suppress
from typing import Any, TextIO, cast

import grpc

import equicore
from equicore.runtime.kernels import loader
from equicore_server import security
from equicore_server.admission.jobs import Admission
from equicore_server.admission.quotas import SHORT_MESSAGE
from equicore_server.admission.uploads import Uploads
from equicore_server.certificates import Certificates
from equicore_server.compiling.compilation import Compilation
from equicore_server.log_stream import LogStream
from equicore_server.metrics_port import serve_metrics
from equicore_server.reloading import Reloader
from equicore_server.rpc import reflection
from equicore_server.rpc.calls import Gate
from equicore_server.rpc.health import Health
from equicore_server.rpc.service import Service
from equicore_server.rpc.work import REQUEST_COPIES
from equicore_server.settings import SettingError, Settings
from equicore_server.telemetry import Metrics, make_logger
from equicore_server.topics.history import Topics
from equicore_server.tracing import Tracing

_OPTIONS = (
    ("grpc.so_reuseport", 0),  # or a second server would silently share the port
    ("grpc.max_send_message_length", -1),
    # Find peers that vanished, and let clients ping as often during a long silent call.
    ("grpc.keepalive_time_ms", 30_000),
    ("grpc.keepalive_timeout_ms", 20_000),
    ("grpc.http2.ping_timeout_ms", 20_000),
    ("grpc.keepalive_permit_without_calls", 1),
    ("grpc.http2.max_pings_without_data", 0),
    ("grpc.http2.min_ping_interval_without_data_ms", 5_000),
    # Or a stream's window would grow without bound, and with it what gRPC buffers while we are not reading.
    ("grpc.http2.bdp_probe", 0),
    # Beyond these, gRPC cancels the calls of a burst before we have seen them.
    ("grpc.server.max_pending_requests", 20_000),
    ("grpc.server.max_pending_requests_hard_limit", 20_000),
    ("grpc.server_max_unrequested_time_in_server", 600),
)
_WINDOW_BYTES = 4 << 20  # what a caller may send for each round trip
_WINDOWS_IN_MEMORY = 2048  # with wider ones, uploads outrun the watch on a small server's memory
_CHORE_SECONDS, _LAST_LINES_SECONDS = 2, 2
_COLLECTIONS_BEFORE_FULL = 100


def serve(settings: Settings, registry: equicore.Registry) -> None:
    """Serve until SIGTERM or SIGINT, then drain. Raises SettingError if it cannot start."""
    sys.setswitchinterval(0.0005)  # so that work in pure Python keeps the event loop waiting only briefly
    log_stream = LogStream(sys.stderr.fileno())
    try:
        with redirect_stderr(cast(TextIO, log_stream)):  # libraries and plugins write there too
            asyncio.run(_Server(settings, registry, log_stream).run())
    finally:
        log_stream.wait_until_written(_LAST_LINES_SECONDS)
    if any(thread.name.startswith("equicore") for thread in threading.enumerate()):
        os._exit(0)  # a plugin that never reaches a checkpoint, or the compiler, would keep the process alive


class _Server:
    def __init__(self, settings: Settings, registry: equicore.Registry, log_stream: LogStream) -> None:
        self._settings, self._registry, self._log_stream = settings, registry, log_stream
        self._log, self._metrics = make_logger(log_stream), Metrics()
        self._tokens, self._certificates = security.Tokens(settings), Certificates(settings)
        self._admission = Admission(settings, self._tokens.shares)
        self._topics = Topics(settings, self._tokens.shares, self._metrics, self._log)
        self._service = Service(settings, registry, self._topics, self._admission)
        self._reloader = Reloader(self._tokens, self._certificates, self._log)
        self._uploads, self._tracing = Uploads(settings), Tracing.configured(self._log)
        self._health = Health(self._uploads)
        self._compilation = Compilation(lambda event, detail: self._log.info(event, detail=detail))
        self._mistake: SettingError | None = None  # one that showed only after the start
        self._servers: list[grpc.aio.Server] = []
        self._signalled, self._hurried = asyncio.Event(), asyncio.Event()

    async def run(self) -> None:
        try:
            await self._topics.start()
            await self._serve()
        finally:
            self._compilation.stop()
            self._topics.close()
        if self._tracing is not None:
            self._tracing.close()
        self._log.info("stopped")
        if self._mistake is not None:
            raise self._mistake

    async def _serve(self) -> None:
        loader.hold_back(True)
        addresses = await self._listen()
        self._handle_signals()
        for server in self._servers:
            await server.start()
        self._log.info("listening", **addresses)
        async with asyncio.TaskGroup() as tasks:  # if one fails, so does the server
            warming = tasks.create_task(self._get_ready())
            endless = (
                self._keep_up_topics(),
                self._uploads.keep_measuring(),
                self._reloader.keep_reloading(self._topics.wake_subscribers),
                self._keep_collecting(),
                self._keep_reporting_drops(),
            )
            chores = [tasks.create_task(each) for each in endless]
            await self._signalled.wait()
            warming.cancel()
            self._compilation.stop()
            self._service.warm.set()  # or the calls that have come would hold up the drain
            await self._drain()
            for chore in chores:
                chore.cancel()

    async def _keep_up_topics(self) -> None:
        """A database that was away at the start may turn out to be unusable."""
        try:
            await self._topics.keep_up()
        except SettingError as mistake:
            self._mistake = mistake
            self._signalled.set()

    def _handle_signals(self) -> None:
        loop = asyncio.get_running_loop()
        for number in (signal.SIGTERM, signal.SIGINT):
            signal.signal(number, lambda *_: loop.call_soon_threadsafe(self._on_signal))
        if hasattr(signal, "SIGHUP"):
            signal.signal(signal.SIGHUP, lambda *_: loop.call_soon_threadsafe(self._reloader.wanted.set))

    def _on_signal(self) -> None:
        """A second signal cuts the waiting short."""
        (self._hurried if self._signalled.is_set() else self._signalled).set()

    async def _keep_reporting_drops(self) -> None:
        """In the log itself, once it is read again."""
        reported = 0
        while True:
            await asyncio.sleep(_CHORE_SECONDS)
            if self._log_stream.dropped > reported and self._log_stream.is_idle:
                lines, reported = self._log_stream.dropped - reported, self._log_stream.dropped
                self._log.warning("log lines dropped", lines=lines)

    async def _listen(self) -> dict[str, str]:
        settings, credentials = self._settings, self._certificates.credentials()
        gate = Gate(self._tokens, self._admission, self._uploads, self._metrics, self._log, self._tracing)
        loopback_only = credentials is None and not settings.allow_plaintext
        security.check_address(settings.listen, "--listen", loopback_only)
        handlers = [self._service.handler(gate), *reflection.handlers(gate)]
        # A longer message could never be admitted.
        max_bytes = min(settings.max_message_bytes, settings.max_memory_bytes // REQUEST_COPIES)
        addresses = {"address": self._bind(settings.listen, handlers, max_bytes, credentials)}
        if settings.health_listen:
            security.check_address(settings.health_listen, "--health-listen")
            addresses["health_address"] = self._bind(settings.health_listen, [], 1024, None)
        if settings.metrics_listen:
            addresses["metrics_address"] = await self._export_metrics()
        return addresses

    def _bind(self, address: str, handlers: list[Any], max_bytes: int, credentials: Any) -> str:
        options = [*_OPTIONS, ("grpc.max_receive_message_length", max_bytes)]
        window = min(max_bytes, _WINDOW_BYTES, self._settings.max_memory_bytes // _WINDOWS_IN_MEMORY)
        options.append(("grpc.http2.lookahead_bytes", max(window, SHORT_MESSAGE)))
        if not self._settings.accept_compression:
            # gRPC inflates a message before we can weigh it, even a health check that has no token.
            options.append(("grpc.compression_enabled_algorithms_bitset", 1))
        server = grpc.aio.server(handlers=[*handlers, self._health.handler()], options=options)
        try:
            port = server.add_secure_port(address, credentials) if credentials else server.add_insecure_port(address)
        except RuntimeError:
            raise SettingError(f"cannot listen on {address}") from None
        self._servers.append(server)
        return f"{address.rpartition(':')[0]}:{port}"

    async def _export_metrics(self) -> str:
        admission, watch = self._admission, self._metrics.watch
        watch("calls_admitted", "Calls running or waiting.", lambda: admission.calls.total)
        watch("calls_arriving", "Calls whose request is still arriving.", lambda: len(self._uploads))
        watch("calls_queued", "Long computations waiting for a worker.", lambda: admission.slots.waiting)
        watch("admitted_bytes", "Estimated memory of the admitted games.", lambda: admission.memory.total)
        watch("streams", "Open streams of single runs.", lambda: admission.streams.total)
        watch("subscribers", "Open subscriptions.", lambda: admission.subscribers.total)
        watch("topics", "Topics held.", lambda: self._topics.log.retention.topics)
        watch("history_bytes", "Bytes of events kept for topics.", lambda: self._topics.log.retention.bytes)
        watch("history_available", "Whether the topics' database answers.", lambda: self._topics.access.is_available)
        self._metrics.watch_counter("log_lines_dropped", "Lines that nobody read.", lambda: self._log_stream.dropped)
        host, port = security.check_address(self._settings.metrics_listen, "--metrics-listen")
        self._http = await serve_metrics(self._metrics.registry, host.strip("[]"), port)
        return f"{host}:{self._http.sockets[0].getsockname()[1]}"

    async def _get_ready(self) -> None:
        """Small games are answered from the end of the first step, uncompiled."""
        threads = self._admission.threads
        await asyncio.wrap_future(threads.submit(self._warm_up))
        self._uploads.measure()
        self._service.warm.set()
        await asyncio.wrap_future(threads.submit(self._load_kernels))
        loader.hold_back(False)
        self._uploads.measure()
        self._health.report(True)
        self._log.info("serving", concepts=[each.name for each in self._registry])

    def _warm_up(self) -> None:
        """Load the plugins, and the libraries that concepts import on first use."""
        for plugin, problem in self._registry.problems.items():
            self._log.warning("plugin set aside", plugin=plugin, problem=problem)
        for concept in (each.name for each in self._registry if each.warm_up):
            with suppress(equicore.InvalidGame, equicore.SolverError):  # its callers will be told
                equicore.solve(equicore.Game.from_matrix([[2, 1], [1, 2]]), concept, registry=self._registry)

    def _load_kernels(self) -> None:
        self._compilation.run()
        gc.collect()
        # A full collection stops every thread. Make it skip the libraries' objects, and wait to be asked.
        gc.freeze()
        gc.set_threshold(10_000, 10, 100 * _COLLECTIONS_BEFORE_FULL)

    async def _keep_collecting(self) -> None:
        """While no large game is in memory, as one may have millions of objects."""
        while True:
            await asyncio.sleep(_CHORE_SECONDS)
            if gc.get_count()[2] >= _COLLECTIONS_BEFORE_FULL and not self._admission.memory.total:
                gc.collect()

    async def _drain(self) -> None:
        settings, admission = self._settings, self._admission
        self._health.report(False)
        self._log.info("draining")
        await self._wait(settings.drain_delay_seconds, self._hurried.is_set)
        admission.closed = True
        deadline = time.monotonic() + settings.drain_seconds
        await self._wait(settings.drain_seconds, lambda: self._hurried.is_set() or not admission.jobs)
        for job in list(admission.jobs):
            job.stop()
        await self._wait(1, lambda: not admission.jobs)
        self._health.end_watches()
        await self._topics.end_subscriptions()
        await self._wait(1, lambda: not admission.subscribers.total)
        # Responses that are still on their way get the rest of the time.
        stopping = asyncio.gather(*(server.stop(settings.drain_seconds + 1) for server in self._servers))
        await self._wait(deadline - time.monotonic(), lambda: self._hurried.is_set() or stopping.done())
        await asyncio.gather(stopping, *(server.stop(1) for server in self._servers))
        admission.threads.shutdown(wait=not admission.jobs and not loader.is_held_back())

    @staticmethod
    async def _wait(seconds: float, done: Callable[[], bool]) -> None:
        deadline = time.monotonic() + seconds
        while not done() and time.monotonic() < deadline:
            await asyncio.sleep(0.02)
