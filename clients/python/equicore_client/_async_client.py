"""The asyncio client."""

import asyncio
from collections.abc import AsyncGenerator, Callable, Generator, Hashable, Iterable, Mapping, Sequence
from contextlib import aclosing
from functools import partial
from typing import Any, Self, TypeVar

import grpc

from equicore import (
    Classification,
    Descriptor,
    Event,
    Explanation,
    Game,
    Imputation,
    Infeasible,
    InvalidGame,
    Solution,
    Verdict,
)
from equicore.explaining.facts import NOBODY
from equicore.inputs.game import data_of
from equicore.run.verifying import DEFAULT_CLAIM, Question, advance, check_answer
from equicore_client import _requests
from equicore_client._connection import Connection, KeyValues, Tls, Token
from equicore_client._errors import ServiceError
from equicore_client._exchanges import Exchange, Send
from equicore_client._notices import Delivery
from equicore_client._readers import RunReader, TopicReader
from equicore_client._retries import Deadline
from equicore_client._streams import StreamState
from equicore_wire.v1.service_pb2 import StreamEventsResponse

T = TypeVar("T")
_MANY_TEAMS, _MANY_AGENTS = 100_000, 2_000  # fewer take about a millisecond


class AsyncClient:
    """`Client` for asyncio, with the same arguments. Make it inside the loop that will use it.

    Cancelling a task cancels its call, and with it the server's computation.
    """

    def __init__(
        self,
        target: str = "127.0.0.1:50051",
        *,
        token: Token = None,
        tls: Tls | bool = False,
        retries: int = 8,
        metadata: KeyValues[str | bytes] = (),
        options: KeyValues[int | str] = (),
        interceptors: Sequence[Any] = (),
        channel: grpc.aio.Channel | None = None,
    ) -> None:
        self._connection = Connection(grpc.aio, target, token, tls, retries, metadata, options, interceptors, channel)

    async def solve(
        self,
        game: Game,
        concept: str = "leximin",
        *,
        start: Imputation | None = None,
        round_to: object = None,
        options: Mapping[str, object] | None = None,
        topic: str | None = None,
        idempotency_key: str | None = None,
        timeout: float | None = None,
        request_id: str | None = None,
    ) -> Solution:
        encode = partial(_requests.solve, game, concept, start, round_to, options, topic, idempotency_key)
        return await self._call(encode, _is_large(game), timeout, request_id)

    async def solve_many(
        self,
        games: Iterable[Game],
        concept: str = "leximin",
        *,
        concurrency: int = 8,
        round_to: object = None,
        options: Mapping[str, object] | None = None,
        topic: str | None = None,
        timeout: float | None = None,
    ) -> list[Solution | InvalidGame | ServiceError]:
        outcomes: dict[int, Solution | InvalidGame | ServiceError] = {}
        remaining = enumerate(games)

        async def take_turns() -> None:
            for position, game in remaining:
                try:
                    outcomes[position] = await self.solve(
                        game, concept, round_to=round_to, options=options, topic=topic, timeout=timeout
                    )
                except (InvalidGame, ServiceError) as error:
                    outcomes[position] = error

        await asyncio.gather(*(take_turns() for _ in range(_requests.check_concurrency(concurrency))))
        return [outcomes[position] for position in range(len(outcomes))]

    async def stream_events(
        self,
        game: Game,
        concept: str = "leximin",
        *,
        start: Imputation | None = None,
        round_to: object = None,
        options: Mapping[str, object] | None = None,
        after: int = 0,
        kinds: Iterable[str] | None = None,
        timeout: float | None = None,
        request_id: str | None = None,
    ) -> AsyncGenerator[Event, None]:
        is_large = _is_large(game)
        reader = await _compute(partial(RunReader, game, concept, start, round_to, options, after, kinds), is_large)
        async with aclosing(_Stream(self._connection, reader, timeout, request_id).frames(is_large)) as frames:
            async for frame in frames:
                for event in await _compute(partial(list[Event], reader.read(frame)), is_large):
                    yield event

    def subscribe(
        self,
        topic: str,
        *,
        cursor: str | None = None,
        only_new: bool = False,
        kinds: Iterable[str] | None = None,
        timeout: float | None = None,
        request_id: str | None = None,
    ) -> "AsyncSubscription":
        """Await it, or enter it with `async with`, to have the server's confirmation; or just iterate."""
        reader = TopicReader(topic, cursor, only_new, kinds)
        return AsyncSubscription(reader, _Stream(self._connection, reader, timeout, request_id))

    async def classify(
        self, game: Game, *, timeout: float | None = None, request_id: str | None = None
    ) -> Classification:
        return await self._call(partial(_requests.classify, game), _is_large(game), timeout, request_id)

    async def verify(
        self,
        game: Game,
        imputation: Imputation | Solution | Any,
        claim: str = DEFAULT_CLAIM,
        *,
        tolerance: object = 0,
        timeout: float | None = None,
        request_id: str | None = None,
    ) -> Verdict:
        if isinstance(imputation, Imputation):
            encode = partial(_requests.verify, game, imputation, claim, tolerance)
            return await self._call(encode, _is_large(game), timeout, request_id)
        steps, deadline, answer = check_answer(game, imputation, claim, tolerance), Deadline(timeout), None
        while isinstance(step := await _compute(partial(advance, steps, answer), _is_large(game)), Question):
            try:
                answer = await step.put_to(self, timeout=deadline.time_left(), request_id=request_id)
            except Infeasible as error:
                answer = error
        return step

    async def explain(
        self,
        game: Game,
        solution: Solution,
        *,
        left: Hashable = NOBODY,
        right: Hashable = NOBODY,
        timeout: float | None = None,
        request_id: str | None = None,
    ) -> Explanation:
        encode = partial(_requests.explain, game, solution, left, right)
        return await self._call(encode, _is_large(game), timeout, request_id)

    async def list_solvers(self, *, timeout: float | None = None, request_id: str | None = None) -> list[Descriptor]:
        return await self._call(_requests.list_solvers, False, timeout, request_id)

    async def close(self) -> None:
        self._connection.cancel_calls()  # older releases of grpc.aio miss some when the channel closes
        if self._connection.owns_channel:
            await self._connection.channel.close()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    async def _call(
        self, encode: Callable[[], _requests.Request[T]], is_large: bool, timeout: float | None, request_id: str | None
    ) -> T:
        request = await _compute(encode, is_large)
        steps, outcome = Exchange(self._connection, request, timeout, request_id).steps(), None
        while True:
            try:
                step = steps.send(outcome)
            except StopIteration as done:
                return await _compute(partial(request.read, done.value), is_large)
            if isinstance(step, Send):
                outcome = await self._send(step)
            else:
                await asyncio.sleep(step)

    async def _send(self, step: Send) -> bytes | grpc.RpcError:
        try:
            call = self._connection.unary[step.method](step.data, timeout=step.timeout, metadata=step.headers)
            self._connection.open_calls.add(call)
            return bytes(await call)
        except asyncio.CancelledError:
            if not _is_task_cancelled():
                self._connection.check_open()
            raise
        except grpc.RpcError as error:
            return error


def _is_large(game: Game) -> bool:
    teams = data_of(game).teams
    return teams.size > _MANY_TEAMS or sum(teams.shape) > _MANY_AGENTS


async def _compute(work: Callable[[], T], is_large: bool) -> T:
    """Encoding or decoding. For a large game it runs in a thread, so that the caller's other tasks go on."""
    return await asyncio.to_thread(work) if is_large else work()


def _is_task_cancelled() -> bool:
    """grpc.aio reports a call that was cancelled, or whose channel closed, as if the task had been."""
    task = asyncio.current_task()
    return task is not None and task.cancelling() > 0


class _Stream(StreamState):
    """The frames of one stream, across as many connections as it takes."""

    async def frames(self, is_large: bool = False) -> AsyncGenerator[StreamEventsResponse, None]:
        attempts = self._attempts
        self._connection.check_open()
        while not self.is_over():
            request = await _compute(self._reader.request, is_large)
            self._connection.check_open()
            self._call = self._connection.stream(request, timeout=attempts.time_left(), metadata=self._headers())
            self._connection.open_calls.add(self._call)
            try:
                async for data in self._call:
                    frame = StreamEventsResponse.FromString(data)
                    attempts.saw(frame, self._reader.endless)
                    yield frame
                if not self._reader.endless:
                    return
            except asyncio.CancelledError:
                if _is_task_cancelled() or not (self._cancelled or self._connection.closed):
                    raise
            except grpc.RpcError as error:
                if not self.is_over():
                    await asyncio.sleep(attempts.delay_after(error))
            finally:
                self._call.cancel()


class AsyncSubscription:
    """`Subscription` for asyncio. Waiting for the next delivery may time out or be cancelled without harm."""

    def __init__(self, reader: TopicReader, stream: _Stream) -> None:
        self._reader, self._stream = reader, stream
        self._frames = stream.frames()
        self._next_frame: asyncio.Future[StreamEventsResponse | None] | None = None
        self._deliveries = iter(list[Delivery]())
        self._confirmed = False

    @property
    def cursor(self) -> str:
        return self._reader.cursor

    @property
    def history_available(self) -> bool:
        return self._reader.history_available

    def __await__(self) -> Generator[Any, None, Self]:
        return self.__aenter__().__await__()

    def __aiter__(self) -> Self:
        return self

    async def __anext__(self) -> Delivery:
        while (delivery := next(self._deliveries, None)) is None:
            if (frame := await self._read()) is None:
                raise StopAsyncIteration
            self._deliveries = self._reader.read(frame)
        return delivery

    async def close(self) -> None:
        self._deliveries = iter(())
        self._stream.cancel()

    async def __aenter__(self) -> Self:
        while not self._confirmed and (frame := await self._read()) is not None:
            self._reader.note_status(frame)
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    async def _read(self) -> StreamEventsResponse | None:
        if self._next_frame is None:
            self._next_frame = asyncio.ensure_future(anext(self._frames, None))
        frame = await asyncio.shield(self._next_frame)
        self._next_frame = None
        self._confirmed |= frame is None or frame.HasField("opened")
        return None if self._stream.is_over() else frame
