"""The part of each call that computes: from the request's bytes to the response's."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

from google.protobuf.message import DecodeError, Message

import equicore
from equicore import GameTooLarge, InvalidGame, Registry
from equicore.explaining.facts import explain_agent
from equicore.inputs.game import data_of
from equicore.model.columns import without_fixed_deals
from equicore.model.game_data import GameData
from equicore.model.numbers import read_exact
from equicore.plugin import Solver
from equicore.results.columns import columns_of
from equicore.results.imputation import own_prices
from equicore.run.options import read_options
from equicore.run.registry import declared_direction
from equicore.run.runner import Run
from equicore.runtime.checkpoints import checkpoint
from equicore_server.admission import estimates, request_size
from equicore_server.admission.jobs import Job
from equicore_server.rpc import frames, pieces, unknown_fields
from equicore_server.rpc.calls import Call
from equicore_server.topics.entries import Entry
from equicore_wire import features, reasons, solutions
from equicore_wire.enums import EXPLAINS
from equicore_wire.games import Decoded, get_game
from equicore_wire.limits import Limits
from equicore_wire.numbers import STAGE
from equicore_wire.trades import get_given_trades
from equicore_wire.v1 import service_pb2 as messages

Request = TypeVar("Request", bound=Message)

DEFAULT_CONCEPT = "leximin"
SMALL_REQUEST = 1 << 15  # too short to need counting before it is parsed
_RUN_FIELDS = {"game", "concept", "start", "round_to", "after", "options", "list_deals"}
_TOPIC_FIELDS = {"cursor", "only_new", "with_constraints"}
REQUEST_COPIES = 3


class Prepared(NamedTuple):
    """A validated request for a run."""

    run: Run
    decoded: Decoded
    form: frames.Form
    understood: list[Any]


class OpenedRun(NamedTuple):
    frames: Iterator[bytes]
    understood: list[Any]


class Work:
    def __init__(self, call: Call, job: Job, registry: Registry, limits: Limits) -> None:
        self._call, self._job, self._registry, self._limits = call, job, registry, limits
        self._estimate = 0

    def parse(self, kind: type[Request], data: bytes) -> Request:
        self._estimate = 0
        self._charge(REQUEST_COPIES * len(data))
        if len(data) > SMALL_REQUEST:
            self._charge(request_size.weigh(data, kind.DESCRIPTOR, self._limits))
        try:
            pieces.merge(request := kind(), memoryview(data))
        except DecodeError:
            raise request_size.malformed(kind.DESCRIPTOR) from None
        checkpoint(STAGE)
        return request

    def classify(self, data: bytes) -> bytes:
        request = self.parse(messages.ClassifyRequest, data)
        response = messages.ClassifyResponse(understood=features.used_by(request))
        game, warnings = self._game(request, keeps_all_teams=True)
        solutions.put_classification(response.classification, equicore.classify(game), request.packed, warnings)
        return frames.serialise(response, data_of(game))

    def verify(self, data: bytes) -> bytes:
        request = self.parse(messages.VerifyRequest, data)
        game, warnings = self._game(request, keeps_all_teams=request.claim == "nucleolus")
        response = messages.VerifyResponse(understood=features.used_by(request), warnings=warnings)
        if not request.HasField("imputation"):
            raise InvalidGame("imputation: it is required")
        imputation = solutions.get_given_imputation(request.imputation, "imputation", self._limits)
        tolerance = read_exact(request.tolerance or 0, "tolerance", self._limits.digits)
        verdict = equicore.verify(game, imputation, request.claim or "core", tolerance=tolerance)
        reasons.put_verdict(response.verdict, verdict, data_of(game))
        return response.SerializeToString()

    def explain(self, data: bytes) -> bytes:
        request = self.parse(messages.ExplainRequest, data)
        decoded, concept = self._game(request, keeps_all_teams=True), request.concept or DEFAULT_CONCEPT
        game, place = decoded.data, reasons.get_place(request.agent, decoded.data)
        direction = EXPLAINS.member.get(request.explains)
        if request.HasField("imputation"):
            imputation = solutions.get_given_imputation(request.imputation, "imputation", self._limits)
            trades = get_given_trades(request, game, self._limits)
        else:
            solver = self._registry.get(concept)
            solution = Run(decoded.game, solver, options=self._options(request, solver)).solve()
            imputation, trades = solution.imputation, columns_of(solution.matching).trades
            direction = direction or solution.explains
        direction = direction or declared_direction(self._registry, concept)
        trades = trades and without_fixed_deals(game, trades)
        explanation = explain_agent(decoded.game, imputation, trades, place, concept[:100], direction)
        response = messages.ExplainResponse(understood=features.used_by(request))
        reasons.put_explanation(response.explanation, explanation, game)
        return response.SerializeToString()

    def open_stream(self, data: bytes) -> messages.StreamEventsRequest | OpenedRun:
        """A subscription's request, or else the frames of the run that is asked for."""
        request = self.parse(messages.StreamEventsRequest, data)
        given = {field.name for field, _ in request.ListFields()}
        if misplaced := given & (_RUN_FIELDS if request.topic else _TOPIC_FIELDS):
            use = "one run, not for a subscription" if request.topic else "a subscription, which needs a topic"
            raise InvalidGame(f"{min(misplaced)}: it is for {use}")
        kinds = frames.read_kinds(request.kinds)
        if request.topic and len(data) > SMALL_REQUEST:
            raise GameTooLarge(f"request: a subscription may take at most {SMALL_REQUEST:,} bytes")
        if request.topic:
            return request
        prepared = self.prepare(request, emit_events=True)
        return OpenedRun(_stream_frames(prepared, request.after, kinds), prepared.understood)

    def prepare(self, request: messages.SolveRequest | messages.StreamEventsRequest, emit_events: bool) -> Prepared:
        solver = self._registry.get(request.concept or DEFAULT_CONCEPT)
        self._call.facts["concept"] = solver.descriptor.name
        if not solver.descriptor.cooperative:
            self._job.require_thread()
        options = self._options(request, solver)
        decoded = self._game(request, keeps_all_teams=emit_events or not solver.descriptor.emits_events)
        start = (
            solutions.get_given_imputation(request.start, "start", self._limits) if request.HasField("start") else None
        )
        unit = read_exact(request.round_to, "round_to", self._limits.digits) if request.round_to else None
        if unit or start:
            self._charge_for_digits(decoded.data, unit or 1, *(_units_of(start) if start else ()))
        if request.list_deals:
            self._charge(estimates.of_deal_rows(decoded.data))
        form = frames.Form(request.packed, request.list_deals)
        return Prepared(Run(decoded.game, solver, start, unit, options), decoded, form, features.used_by(request))

    def _options(self, request: Any, solver: Solver) -> Any:
        return read_options(solver.descriptor, dict(request.options) if request.options else None, self._limits.digits)

    def _game(self, request: Any, keeps_all_teams: bool) -> Decoded:
        if not request.HasField("game"):
            raise InvalidGame("game: it is required")
        self._charge(estimates.of_game(request.game, self._call.facts["request_bytes"], keeps_all_teams, self._limits))
        decoded = get_game(request.game, self._limits)
        decoded.warnings.extend(unknown_fields.warnings_of(request, decoded))
        game = decoded.data
        left, right = game.teams.shape
        self._call.facts.update(left_agents=left, right_agents=right, weights=game.teams.size)
        if game.constraints is not None:
            self._charge(estimates.of_full_pairs(game))
        self._charge_for_digits(game, *estimates.factors_of(game))
        return decoded

    def _charge(self, more_bytes: int) -> None:
        self._estimate += more_bytes
        self._call.reservation.resize(work=self._estimate)
        checkpoint(STAGE)

    def _charge_for_digits(self, game: GameData, *factors: Fraction | int) -> None:
        if cost := estimates.of_digits(game, factors):
            self._charge(cost)


def _units_of(imputation: equicore.Imputation) -> list[Fraction]:
    own = own_prices(imputation)
    gains = columns_of(imputation.left).numbers, columns_of(imputation.right).numbers, *(own.gains if own else ())
    return [each.unit for each in gains]


def solve(prepared: Prepared) -> bytes:
    return _solved(prepared, prepared.run.solve())


def solve_and_publish(prepared: Prepared, publish: Callable[[Entry], object]) -> bytes:
    """The response is made before the last event is published, so that nothing can fail after that."""
    response = b""
    for events in prepared.run.batches():
        if (finished := frames.ending(events)) is not None:
            response = _solved(prepared, finished.solution)
        publish(frames.entry(events, prepared.decoded, prepared.form.list_deals))
    return response


def _solved(prepared: Prepared, solution: equicore.Solution) -> bytes:
    response = messages.SolveResponse(understood=prepared.understood)
    solutions.put_solution(response.solution, solution, prepared.form.packed, prepared.decoded.warnings)
    if prepared.form.list_deals:
        solutions.put_deals(response.solution, solution)
    return frames.serialise(response, prepared.decoded.data)


def _stream_frames(prepared: Prepared, after: int, kinds: frozenset[str]) -> Iterator[bytes]:
    for events in prepared.run.batches():
        frame = frames.batch(events, prepared.decoded, prepared.form, after, kinds)
        if frames.ending(events):
            yield (frame or frames.HEARTBEAT) + frames.LAST
        elif frame:
            yield frame
