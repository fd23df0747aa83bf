"""A span for each call and for its stages, when OpenTelemetry's SDK is installed and an exporter is configured."""

import os
import re
import time
from importlib.metadata import entry_points
from importlib.util import find_spec
from typing import Any

_TRACE_PARENT = re.compile("[0-9a-f]{2}-([0-9a-f]{32})-[0-9a-f]{16}-[0-9a-f]{2}")
_MOST_STAGES = 64


def trace_id(headers: dict[str, Any]) -> str | None:
    found = _TRACE_PARENT.match(headers.get("traceparent", ""))
    return found[1] if found else None


class Stages:
    """When each of a call's stages began. Those of a long run repeat, so only the first few are kept."""

    def __init__(self) -> None:
        self.began = time.time_ns()
        self.starts: list[tuple[str, int]] = []

    def enter(self, stage: str) -> None:
        if len(self.starts) < _MOST_STAGES and (not self.starts or self.starts[-1][0] != stage):
            self.starts.append((stage, time.time_ns()))


class Tracing:
    def __init__(self, provider: Any) -> None:
        self._provider, self._tracer = provider, provider.get_tracer("equicore")

    @staticmethod
    def configured(logger: Any) -> "Tracing | None":
        """By OpenTelemetry's own variables, such as OTEL_EXPORTER_OTLP_ENDPOINT."""
        if not (names := _exporter_names()):
            return None
        exporters = [
            point for name in names for point in entry_points(group="opentelemetry_traces_exporter", name=name)
        ]
        if len(exporters) < len(names) or find_spec("opentelemetry.sdk") is None:
            logger.warning("not tracing", problem=f"install opentelemetry-sdk and the exporter {', '.join(names)}")
            return None
        from opentelemetry.sdk.resources import Resource
        from opentelemetry.sdk.trace import TracerProvider
        from opentelemetry.sdk.trace.export import BatchSpanProcessor

        name = os.environ.get("OTEL_SERVICE_NAME", "equicore")
        provider = TracerProvider(resource=Resource.create({"service.name": name}))
        for exporter in exporters:
            provider.add_span_processor(BatchSpanProcessor(exporter.load()()))
        return Tracing(provider)

    def record(self, method: str, code: str, headers: dict[str, Any], stages: Stages, facts: dict[str, Any]) -> None:
        from opentelemetry import propagate, trace

        ended = time.time_ns()
        attributes = {"rpc.system": "grpc", "rpc.method": method} | {f"equicore.{key}": facts[key] for key in facts}
        call = self._tracer.start_span(
            method, propagate.extract(headers), trace.SpanKind.SERVER, attributes, start_time=stages.began
        )
        if code != "OK":
            call.set_status(trace.StatusCode.ERROR, code)
        starts = stages.starts[:]
        for (stage, began), (_, following) in zip(starts, [*starts[1:], ("", ended)], strict=False):
            self._tracer.start_span(stage, trace.set_span_in_context(call), start_time=began).end(following)
        call.end(ended)

    def close(self) -> None:
        self._provider.shutdown()


def _exporter_names() -> list[str]:
    variables = os.environ
    has_endpoint = any(variables.get(f"OTEL_EXPORTER_OTLP_{part}ENDPOINT") for part in ("", "TRACES_"))
    names = variables.get("OTEL_TRACES_EXPORTER", "otlp" if has_endpoint else "").replace(",", " ").split()
    protocol = variables.get("OTEL_EXPORTER_OTLP_TRACES_PROTOCOL") or variables.get("OTEL_EXPORTER_OTLP_PROTOCOL")
    otlp = "otlp_proto_http" if protocol == "http/protobuf" else "otlp_proto_grpc"
    return [otlp if name == "otlp" else name for name in names if name != "none"]
