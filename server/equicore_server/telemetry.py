"""Logs and metrics. Neither ever holds a token, a topic, an agent's name or a weight."""

import logging
import traceback
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import structlog
from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector
from prometheus_client.core import CounterMetricFamily
from prometheus_client.registry import Collector

_SECONDS = (0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100)
_SIZES = tuple(10**power for power in range(1, 9))


def make_logger(stream: Any) -> Any:
    """One JSON object to a line."""
    processors: list[Any] = [
        structlog.processors.add_log_level,
        structlog.processors.TimeStamper(fmt="iso", utc=True),
        structlog.processors.JSONRenderer(),
    ]
    wrapper = structlog.make_filtering_bound_logger(logging.INFO)
    return structlog.wrap_logger(structlog.WriteLogger(stream), processors, wrapper).bind()


def describe_failure(error: BaseException) -> dict[str, Any]:
    """An error's type and where it arose. Its text could quote the market, so that is left out."""
    cause = error.__cause__ or error
    frames = traceback.extract_tb(cause.__traceback__)[-4:]
    places = [f"{Path(frame.filename).name}:{frame.lineno} in {frame.name}" for frame in frames]
    return {"error": type(cause).__name__, "raised_at": places}


class _WatchedCounter(Collector):
    def __init__(self, name: str, meaning: str, read: Callable[[], float]) -> None:
        self._name, self._meaning, self._read = name, meaning, read

    def collect(self) -> list[CounterMetricFamily]:
        return [CounterMetricFamily(self._name, self._meaning, self._read())]


class Metrics:
    def __init__(self) -> None:
        self.registry = registry = CollectorRegistry()
        ProcessCollector(registry=registry)
        calls = Counter("equicore_calls", "Calls that have ended.", ["method", "code"], registry=registry)
        seconds = Histogram(
            "equicore_call_seconds", "How long calls took.", ["method"], buckets=_SECONDS, registry=registry
        )
        self._calls, self._seconds = cache(calls.labels), cache(seconds.labels)
        self._agents = Histogram("equicore_game_agents", "Agents in each game.", buckets=_SIZES, registry=registry)
        self._weights = Histogram("equicore_game_weights", "Weights in each game.", buckets=_SIZES, registry=registry)
        self._history_seconds = Histogram(
            "equicore_history_operation_seconds",
            "How long operations on the topics' database took.",
            ["operation"],
            buckets=_SECONDS,
            registry=registry,
        )
        self._history_failures = Counter(
            "equicore_history_failures", "Those that failed.", ["operation"], registry=registry
        )
        self._failed_appends = Counter("equicore_append_failures", "Appends that failed.", ["cause"], registry=registry)
        self._losses = Counter("equicore_history_lost", "Notices of lost history.", ["reason"], registry=registry)
        self._aborts = Counter("equicore_runs_aborted", "Runs that this replica aborted.", ["cause"], registry=registry)

    def record_failed_append(self, cause: str) -> None:
        self._failed_appends.labels(cause).inc()

    def record_loss(self, reason: str) -> None:
        self._losses.labels(reason).inc()

    def record_abort(self, cause: str) -> None:
        self._aborts.labels(cause).inc()

    def record_history(self, operation: str, seconds: float) -> None:
        self._history_seconds.labels(operation).observe(seconds)

    def record_history_failure(self, operation: str) -> None:
        self._history_failures.labels(operation).inc()

    def watch(self, name: str, meaning: str, read: Callable[[], float]) -> None:
        Gauge(f"equicore_{name}", meaning, registry=self.registry).set_function(read)

    def watch_counter(self, name: str, meaning: str, read: Callable[[], float]) -> None:
        self.registry.register(_WatchedCounter(f"equicore_{name}", meaning, read))

    def record(self, method: str, code: str, seconds: float, facts: dict[str, Any]) -> None:
        self._calls(method, code).inc()
        self._seconds(method).observe(seconds)
        if "weights" in facts:
            self._agents.observe(facts["left_agents"] + facts["right_agents"])
            self._weights.observe(facts["weights"])
