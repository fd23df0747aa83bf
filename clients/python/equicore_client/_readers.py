"""What a stream has seen, and so how to ask for the rest. Both clients share them."""

import logging
from collections.abc import Iterable, Iterator

from equicore import Event, Game, Imputation
from equicore.events import check_kinds
from equicore.inputs.game import data_of
from equicore.run.calls import check_after
from equicore_client._errors import ServiceError, check_understood
from equicore_client._notices import Delivery, HistoryLost, RunAborted
from equicore_client._requests import describe_run
from equicore_wire import features
from equicore_wire.enums import KIND
from equicore_wire.events import get_event
from equicore_wire.status import check_topic
from equicore_wire.v1 import service_pb2 as messages

_log = logging.getLogger("equicore_client")


def _filtered(kinds: Iterable[str] | None) -> messages.StreamEventsRequest:
    return messages.StreamEventsRequest(kinds=[KIND.code[kind] for kind in sorted(check_kinds(kinds))])


class RunReader:
    topic = None
    endless = False

    def __init__(
        self,
        game: Game,
        concept: str,
        start: Imputation | None,
        round_to: object,
        options: object,
        after: int,
        kinds: Iterable[str] | None,
    ) -> None:
        self.game = data_of(game)
        self._request = describe_run(_filtered(kinds), game, concept, start, round_to, options)
        self._request.after = self._first = check_after(after)
        self._version: str | None = None

    def request(self) -> bytes:
        return bytes(self._request.SerializeToString())

    def read(self, frame: messages.StreamEventsResponse) -> Iterator[Event]:
        if frame.HasField("opened"):
            check_understood(features.used_by(self._request), frame.opened)
            if self._request.after > self._first and frame.opened.events_version != self._version:
                raise ServiceError("ABORTED", "the stream resumed on a server that tells other events; begin it again")
            self._version = frame.opened.events_version
        for message in frame.batch.events:
            self._request.after = message.sequence
            if (event := get_event(message, self.game)) is not None:
                yield event


class TopicReader:
    endless = True
    game = None

    def __init__(self, topic: str, cursor: str | None, only_new: bool, kinds: Iterable[str] | None) -> None:
        self.topic = check_topic(topic)
        self.cursor = cursor or ""
        self.history_available = True
        self._pieces: list[bytes] = []
        self._request = _filtered(kinds)
        self._request.topic, self._request.only_new = topic, only_new
        self._request.early_heartbeats = self._request.with_constraints = True

    def request(self) -> bytes:
        self._request.cursor = self.cursor
        self._pieces.clear()
        return self._request.SerializeToString()

    def note_status(self, frame: messages.StreamEventsResponse) -> bool:
        """Returns whether the frame confirms the subscription."""
        if frame.HasField("heartbeat") or frame.HasField("opened"):
            if self.history_available and frame.heartbeat.history_unavailable:
                _log.warning("the server cannot use its topics' database; the subscription to %r waits", self.topic)
            self.history_available, self.cursor = not frame.heartbeat.history_unavailable, frame.cursor
        return frame.HasField("opened")

    def read(self, frame: messages.StreamEventsResponse) -> Iterator[Delivery]:
        self.note_status(frame)
        if frame.HasField("fragment"):
            self._pieces.append(frame.fragment.data)
            if not frame.fragment.last:
                return
            frame = messages.StreamEventsResponse.FromString(b"".join(self._pieces))
        self._pieces.clear()
        history = frame.cursor.partition("@")[2]
        for message in frame.batch.events:
            self.cursor = f"{frame.batch.offset + message.sequence}@{history}"
            if (event := get_event(message, None, run=frame.batch.run, cursor=self.cursor)) is not None:
                yield event
        self.cursor = frame.cursor
        if frame.HasField("history_lost"):
            expired = frame.history_lost.reason == messages.HistoryLost.REASON_EXPIRED
            yield HistoryLost("expired" if expired else "moved", self.cursor)
        elif frame.HasField("run_aborted"):
            yield RunAborted(frame.run_aborted.run, self.cursor)


Reader = RunReader | TopicReader
