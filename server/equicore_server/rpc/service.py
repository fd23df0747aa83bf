"""The RPCs, on the event loop. Anything that takes time is handed to a job's thread."""

import asyncio
import secrets
from collections.abc import Awaitable, Callable
from contextlib import closing
from functools import partial
from typing import Any

import grpc

from equicore import Registry
from equicore_server.admission.jobs import CALLS, STREAMS, Admission, Job
from equicore_server.refusal import busy
from equicore_server.rpc import work
from equicore_server.rpc.calls import Call, Gate
from equicore_server.rpc.run_stream import RunStream
from equicore_server.rpc.subscriptions import Subscriber
from equicore_server.rpc.work import Prepared, Work
from equicore_server.settings import Settings
from equicore_server.topics.history import Entry, Topics
from equicore_wire import SERVICE, descriptors, features
from equicore_wire.limits import Limits
from equicore_wire.v1 import service_pb2 as messages

_TINY_REQUEST = 2_048


class Service:
    def __init__(self, settings: Settings, registry: Registry) -> None:
        self._settings, self._registry = settings, registry
        self._limits = Limits(settings.max_agents, settings.max_teams, settings.max_name_length, settings.max_digits)
        self.admission, self.topics = Admission(settings), Topics(settings)
        self.warm = asyncio.Event()
        self.subscribers = 0

    def handler(self, gate: Gate) -> Any:
        """Every method is declared as taking a stream, so that its request is read only once it is admitted."""
        unary: dict[str, Callable[[Call], Awaitable[bytes]]] = {
            "Classify": partial(self._compute, Work.classify),
            "Verify": partial(self._compute, Work.verify),
            "Explain": partial(self._compute, Work.explain),
            "Solve": self._solve,
            "ListSolvers": self._list_solvers,
        }
        methods: dict[str, Any] = {
            name: grpc.stream_unary_rpc_method_handler(gate.guard(name, serve)) for name, serve in unary.items()
        }
        methods["StreamEvents"] = grpc.stream_stream_rpc_method_handler(gate.guard("StreamEvents", self._stream_events))
        return grpc.method_handlers_generic_handler(SERVICE, methods)

    async def _receive(self, call: Call, job: Job) -> tuple[Work, bytes]:
        await self.warm.wait()
        return Work(call, job, self._registry, self._limits), await call.read(self._settings.upload_seconds)

    async def _compute(self, method: Callable[[Work, bytes], bytes], call: Call) -> bytes:
        with closing(self.admission.admit(CALLS)) as job:
            return await job.start(partial(method, *await self._receive(call, job)))

    async def _list_solvers(self, call: Call) -> bytes:
        await self.warm.wait()
        solvers = map(descriptors.to_message, self._registry)
        return messages.ListSolversResponse(solvers=solvers, understood=features.NAMES).SerializeToString()

    async def _solve(self, call: Call) -> bytes:
        with closing(self.admission.admit(CALLS)) as job:
            worker, data = await self._receive(call, job)

            def begin() -> bytes | tuple[str, Prepared]:
                request = worker.parse(messages.SolveRequest, data)
                if not request.topic:
                    return work.solve(worker.prepare(request, emit_events=False))
                call.check_topic(request.topic)
                return request.topic, worker.prepare(request, emit_events=True)

            begun = job.try_at_once(begin) if len(data) <= _TINY_REQUEST else None
            if begun is None:
                begun = await job.start(begin)
            return begun if isinstance(begun, bytes) else await self._publish(call, job, *begun)

    async def _publish(self, call: Call, job: Job, name: str, prepared: Prepared) -> bytes:
        topic, loop = self.topics.enter(name), asyncio.get_running_loop()
        call.facts["run"] = label = secrets.token_hex(8)
        ended = False

        def append(entry: Entry) -> None:
            nonlocal ended
            if not ended:
                ended = "finished" in entry.kinds or not entry.kinds
                self.topics.publish(topic, entry)

        try:
            return await job.start(
                lambda: work.solve_and_publish(prepared, label, lambda entry: loop.call_soon_threadsafe(append, entry))
            )
        finally:
            append(
                Entry(messages.StreamEventsResponse(run_aborted={"run": label}).SerializeToString(), frozenset(), 0, 1)
            )
            self.topics.leave(topic)

    async def _stream_events(self, call: Call) -> None:
        """Opening a stream counts as a call. After that, it counts as a run's stream or as a subscriber."""
        with closing(self.admission.admit(CALLS)) as job:
            opened = await job.start(partial(Work.open_stream, *await self._receive(call, job)))
            if not isinstance(opened, messages.StreamEventsRequest):
                self.admission.move(job, STREAMS)
                stream = RunStream(call, job, opened.frames, opened.understood, self._settings)
                del opened  # the stream alone holds the run, so that it can let go of it
                await stream.send()
                return
        await self._subscribe(call, opened)

    async def _subscribe(self, call: Call, request: messages.StreamEventsRequest) -> None:
        call.check_topic(request.topic)
        if self.subscribers >= self._settings.max_subscribers:
            raise busy("subscribers")
        topic = self.topics.enter(request.topic)
        self.subscribers += 1
        try:
            await Subscriber(call, request, self.topics, topic).follow(self._settings.heartbeat_seconds)
        finally:
            self.subscribers -= 1
            self.topics.leave(topic)
