"""Serves the metrics over HTTP. Prometheus's own server gives every caller a thread, and megabytes of headers."""

import asyncio
from contextlib import closing, suppress
from functools import partial

from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, generate_latest

_MOST_BYTES, _SECONDS = 16 << 10, 5


async def serve_metrics(registry: CollectorRegistry, host: str, port: int) -> asyncio.Server:
    return await asyncio.start_server(partial(_answer, registry), host, port, limit=_MOST_BYTES)


async def _answer(registry: CollectorRegistry, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
    with closing(writer), suppress(OSError, asyncio.IncompleteReadError, asyncio.LimitOverrunError):
        async with asyncio.timeout(_SECONDS):
            await reader.readuntil(b"\r\n\r\n")
            body = generate_latest(registry)
            head = f"HTTP/1.0 200 OK\r\nContent-Type: {CONTENT_TYPE_LATEST}\r\nContent-Length: {len(body)}\r\n\r\n"
            writer.write(head.encode() + body)
            await writer.drain()
