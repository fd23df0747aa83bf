"""The blocking client."""

import contextvars
import threading
import time
from collections.abc import Generator, Hashable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, Self, TypeVar

import grpc

from equicore import Classification, Descriptor, Event, Explanation, Game, Imputation, InvalidGame, Solution, Verdict
from equicore.explaining.facts import NOBODY
from equicore.run.verifying import DEFAULT_CLAIM, check_answer, conclude
from equicore_client import _requests
from equicore_client._cancellable import cancellable
from equicore_client._connection import Connection, KeyValues, Tls, Token
from equicore_client._errors import ServiceError
from equicore_client._exchanges import Exchange, Send
from equicore_client._notices import Delivery
from equicore_client._readers import RunReader, TopicReader
from equicore_client._retries import Deadline
from equicore_client._streams import StreamState
from equicore_wire.v1.service_pb2 import StreamEventsResponse

T = TypeVar("T")


class Client:
    """The library's calls, answered by a server. It may be shared among threads.

    A call that is safe to repeat is tried up to `retries` more times when the server is busy or the
    connection is lost. Each call's `timeout`, in seconds, covers all of its tries; its `request_id`
    labels it in the server's log. Bad input raises `InvalidGame`, and any other failure `ServiceError`.

    A `token` that is a function is asked before each try. `metadata` goes with every call. `options` and
    `interceptors` are gRPC's, for the channel; or give a ready `channel`, which stays yours to close.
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
        channel: grpc.Channel | None = None,
    ) -> None:
        self._connection = Connection(grpc, target, token, tls, retries, metadata, options, interceptors, channel)

    def solve(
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
        """Like `equicore.solve`. With `topic`, the run's events are published there too.

        A repeat with the same `idempotency_key` publishes nothing twice. Without one, each call makes its own.
        """
        return self._call(
            _requests.solve(game, concept, start, round_to, options, topic, idempotency_key), timeout, request_id
        )

    def solve_many(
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
        """Solve `concurrency` games at a time. Gives each one's solution, or its error, in their order."""
        room = threading.Semaphore(_requests.check_concurrency(concurrency))

        def solve_one(game: Game) -> Solution | InvalidGame | ServiceError:
            try:
                return self.solve(game, concept, round_to=round_to, options=options, topic=topic, timeout=timeout)
            except (InvalidGame, ServiceError) as error:
                return error
            finally:
                room.release()

        futures: list[Future[Solution | InvalidGame | ServiceError]] = []
        with ThreadPoolExecutor(concurrency) as threads:
            for game in games:
                room.acquire()
                futures.append(threads.submit(contextvars.copy_context().run, solve_one, game))
        return [future.result() for future in futures]

    def stream_events(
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
    ) -> Generator[Event, None, None]:
        """Like `equicore.stream_events`. It resumes by itself after a lost connection; closing it cancels it."""
        reader = RunReader(game, concept, start, round_to, options, after, kinds)
        frames = _Stream(self._connection, reader, timeout, request_id).frames()
        return (event for frame in frames for event in reader.read(frame))

    def subscribe(
        self,
        topic: str,
        *,
        cursor: str | None = None,
        only_new: bool = False,
        kinds: Iterable[str] | None = None,
        timeout: float | None = None,
        request_id: str | None = None,
    ) -> "Subscription":
        """Follow a topic from `cursor`, or from its kept history, or with `only_new` from now.

        It returns once the server has confirmed, so no run published after that is missed.
        """
        reader = TopicReader(topic, cursor, only_new, kinds)
        return Subscription(reader, _Stream(self._connection, reader, timeout, request_id))

    def classify(self, game: Game, *, timeout: float | None = None, request_id: str | None = None) -> Classification:
        """Like `equicore.classify`."""
        return self._call(_requests.classify(game), timeout, request_id)

    def verify(
        self,
        game: Game,
        imputation: Imputation | Solution | Any,
        claim: str = DEFAULT_CLAIM,
        *,
        tolerance: object = 0,
        timeout: float | None = None,
        request_id: str | None = None,
    ) -> Verdict:
        """Like `equicore.verify`."""
        if isinstance(imputation, Imputation):
            return self._call(_requests.verify(game, imputation, claim, tolerance), timeout, request_id)
        steps, deadline = check_answer(game, imputation, claim, tolerance), Deadline(timeout)
        return conclude(steps, lambda asked: asked.put_to(self, timeout=deadline.time_left(), request_id=request_id))

    def explain(
        self,
        game: Game,
        solution: Solution,
        *,
        left: Hashable = NOBODY,
        right: Hashable = NOBODY,
        timeout: float | None = None,
        request_id: str | None = None,
    ) -> Explanation:
        """Like `equicore.explain`."""
        return self._call(_requests.explain(game, solution, left, right), timeout, request_id)

    def list_solvers(self, *, timeout: float | None = None, request_id: str | None = None) -> list[Descriptor]:
        """The concepts that the server offers."""
        return self._call(_requests.list_solvers(), timeout, request_id)

    def close(self) -> None:
        """Cancels the calls that are open. A ready channel is left open, and unary calls on it finish."""
        self._connection.closed = True
        if self._connection.owns_channel:
            self._connection.channel.close()
        else:
            self._connection.cancel_calls()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _call(self, request: _requests.Request[T], timeout: float | None, request_id: str | None) -> T:
        steps, outcome = Exchange(self._connection, request, timeout, request_id).steps(), None
        while True:
            try:
                step = steps.send(outcome)
            except StopIteration as done:
                return request.read(done.value)
            if isinstance(step, Send):
                outcome = self._send(step)
            else:
                time.sleep(step)

    def _send(self, step: Send) -> bytes | grpc.RpcError:
        try:
            return bytes(self._connection.unary[step.method](step.data, timeout=step.timeout, metadata=step.headers))
        except grpc.RpcError as error:
            return error


class _Stream(StreamState):
    """The frames of one stream, across as many connections as it takes."""

    def frames(self) -> Iterator[StreamEventsResponse]:
        connection, attempts = self._connection, self._attempts
        connection.check_open()
        while not self.is_over():
            connection.check_open()
            call = connection.stream(self._reader.request(), timeout=attempts.time_left(), metadata=self._headers())
            self._call = cancellable(call)
            connection.open_calls.add(self._call)
            try:
                for data in () if self._cancelled else self._call:
                    frame = StreamEventsResponse.FromString(data)
                    attempts.saw(frame, self._reader.endless)
                    yield frame
                if not self._reader.endless:
                    return connection.check_open()
            except grpc.RpcError as error:
                if self.is_over():
                    return
                connection.check_open()
                time.sleep(attempts.delay_after(error))
            finally:
                self._call.cancel()


class Subscription:
    """Gives a topic's events, each with its `run` and `cursor`, and `HistoryLost` and `RunAborted` notices.

    It reconnects for as long as it takes, and ends when it or its client is closed, from any thread.
    """

    def __init__(self, reader: TopicReader, stream: _Stream) -> None:
        self._reader, self._stream = reader, stream
        frames = stream.frames()
        for frame in frames:
            if reader.note_status(frame):
                break
        self._deliveries: Iterator[Delivery] = (each for frame in frames for each in reader.read(frame))

    @property
    def cursor(self) -> str:
        """Where a later subscription would go on from what this one has given."""
        return self._reader.cursor

    @property
    def history_available(self) -> bool:
        """False while the server cannot use its database, as of the last frame that iterating has read."""
        return self._reader.history_available

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Delivery:
        return next(self._deliveries)

    def close(self) -> None:
        self._deliveries = iter(())
        self._stream.cancel()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
