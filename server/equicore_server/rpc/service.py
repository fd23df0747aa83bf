"""The RPCs, on the event loop. Anything that takes time is handed to a job's thread."""

import asyncio
from collections.abc import Callable
from contextlib import closing
from functools import partial
from typing import Any

import grpc

from equicore import Registry
from equicore_server.admission.jobs import Admission, Job
from equicore_server.refusal import REFUSED, run_aborted
from equicore_server.rpc import work
from equicore_server.rpc.calls import Call, Gate, Handler
from equicore_server.rpc.idempotency import Identity, identify
from equicore_server.rpc.run_stream import RunStream
from equicore_server.rpc.subscriptions import Subscriber
from equicore_server.rpc.work import Prepared, Work
from equicore_server.settings import Settings
from equicore_server.topics.history import Topics
from equicore_wire import SERVICE, descriptors, features
from equicore_wire.limits import Limits
from equicore_wire.v1 import service_pb2 as messages

_SMALL_GAME = 1 << 17  # bytes


class Service:
    def __init__(self, settings: Settings, registry: Registry, topics: Topics, admission: Admission) -> None:
        self._settings, self._registry, self._topics = settings, registry, topics
        self._limits = Limits(settings.max_agents, settings.max_teams, settings.max_name_length, settings.max_digits)
        self._admission = admission
        self.warm = asyncio.Event()  # the plugins are loaded; the kernels may not be

    def handler(self, gate: Gate) -> Any:
        """Every request is declared as a stream, so that we choose when to read it."""
        handlers: dict[str, Handler] = {
            "Classify": partial(self._compute, Work.classify),
            "Verify": partial(self._compute, Work.verify),
            "Explain": partial(self._compute, Work.explain),
            "Solve": self._solve,
            "ListSolvers": self._list_solvers,
        }
        guarded: dict[str, Any] = {name: gate.guard(name, serve) for name, serve in handlers.items()}
        methods: dict[str, Any] = {name: grpc.stream_unary_rpc_method_handler(each) for name, each in guarded.items()}
        streaming: Any = gate.guard("StreamEvents", self._stream_events)
        methods["StreamEvents"] = grpc.stream_stream_rpc_method_handler(streaming)
        return grpc.method_handlers_generic_handler(SERVICE, methods)

    async def _receive(self, call: Call, is_stream: bool = False) -> tuple[Job, Work, bytes]:
        """A call counts only once its request is here, so that slow callers take nobody's place."""
        self._admission.check_room(call.prefix)
        data = await call.read(is_last=is_stream)
        job = self._admission.admit(call.prefix, call.reservation, None if call.stages is None else call.stages.enter)
        try:
            call.reservation.resize(work=work.REQUEST_COPIES * len(data))  # at once, before more arrive
            await self.warm.wait()
        except BaseException:
            job.close()
            raise
        return job, Work(call, job, self._registry, self._limits), data

    async def _compute(self, method: Callable[[Work, bytes], bytes], call: Call) -> bytes:
        job, worker, data = await self._receive(call)
        with closing(job):
            return await job.start(partial(method, worker, data))

    async def _list_solvers(self, call: Call) -> bytes:
        await self.warm.wait()
        solvers = map(descriptors.to_message, self._registry)
        return messages.ListSolversResponse(solvers=solvers, understood=features.NAMES).SerializeToString()

    async def _solve(self, call: Call) -> bytes:
        job, worker, data = await self._receive(call)
        with closing(job):

            def begin() -> bytes | tuple[Identity, Prepared]:
                request = worker.parse(messages.SolveRequest, data)
                if not request.topic:
                    return work.solve(worker.prepare(request, emit_events=False))
                call.check_topic(request.topic)
                return identify(request, data, call), worker.prepare(request, emit_events=True)

            begun = await job.run(begin, is_small=len(data) <= _SMALL_GAME)
            return begun if isinstance(begun, bytes) else await self._publish(call, job, *begun)

    async def _publish(self, call: Call, job: Job, identity: Identity, prepared: Prepared) -> bytes:
        call.assure_response()
        with self._topics.publishing(*identity) as publication:
            try:
                response = await publication.commit_all(
                    job.start(partial(work.solve_and_publish, prepared, publication.add))
                )
            except REFUSED as error:
                if publication.label:
                    raise run_aborted(error, call.id) from None
                raise
            finally:
                call.facts["run"] = publication.label
        return response + messages.SolveResponse(run=publication.label).SerializeToString()

    async def _stream_events(self, call: Call) -> None:
        """Opening a stream counts as a call. After that, it counts as a run's stream or as a subscriber."""
        job, worker, data = await self._receive(call, is_stream=True)
        with closing(job):
            opened = await job.run(partial(worker.open_stream, data), is_small=len(data) <= _SMALL_GAME)
            del data
            if not isinstance(opened, messages.StreamEventsRequest):
                job.become_stream()
                stream = RunStream(call, job, opened.frames, opened.understood, self._settings)
                del opened  # the stream alone holds the run, so that it can let go of it
                await stream.send()
                return
        await self._subscribe(call, opened)

    async def _subscribe(self, call: Call, request: messages.StreamEventsRequest) -> None:
        call.check_topic(request.topic)
        self._admission.subscribers.add(call.prefix, 1)
        try:
            with self._topics.following(request.topic) as feed:
                await Subscriber(call, self._topics, feed, request, self._settings.heartbeat_seconds).follow()
        finally:
            self._admission.subscribers.add(call.prefix, -1)
