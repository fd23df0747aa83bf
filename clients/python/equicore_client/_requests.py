"""Each unary call as bytes to send and a way to read the answer. Both clients share them."""

import uuid
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

from equicore import Classification, Descriptor, Explanation, Game, Imputation, InvalidGame, Solution, Verdict
from equicore.explaining.facts import find_agent
from equicore.explaining.sentences import retold
from equicore.inputs.game import data_of
from equicore.model.agents import SIDES
from equicore.model.columns import TradeColumns
from equicore.model.game_data import GameData
from equicore.model.numbers import read_exact, write_number
from equicore.presentation.words import Words
from equicore.proof import check_claim
from equicore.results.imputation import to_split
from equicore.run import calls
from equicore.run.calls import game_solved, trades_in
from equicore.run.options import option_texts
from equicore.run.probes import probed
from equicore.run.registry import ANONYMOUS
from equicore.run.verifying import read_tolerance
from equicore.runtime.errors import quote
from equicore_client._errors import check_understood
from equicore_wire import descriptors, features, reasons, solutions
from equicore_wire.enums import EXPLAINS, SIDE
from equicore_wire.games import put_game
from equicore_wire.numbers import extend, put_packed
from equicore_wire.status import check_key, check_topic
from equicore_wire.trades import put_matching
from equicore_wire.v1 import service_pb2 as messages
from equicore_wire.v1 import solution_pb2

T = TypeVar("T")


@dataclass(frozen=True)
class Request(Generic[T]):
    method: str
    data: bytes
    read: Callable[[bytes], T]
    features: list[Any]  # those that the server must understand
    game: GameData | None
    topic: str | None = None


def _about(message: Any, game: Game, with_names: bool) -> Any:
    """Names travel only when the server has to say them, or a plugin may look at them."""
    put_game(message.game, game, with_names)
    return message


def _put_split(message: solution_pb2.Imputation, game: Game, imputation: object, place: str) -> None:
    split = to_split(data_of(game), imputation, place)
    unit = data_of(game).unit / split.scale
    for side, name in enumerate(SIDES):
        put_packed(getattr(message, name).packed, split.margins.of(side), unit)
        if split.own is not None:
            extend(getattr(message.own_prices, name), split.own[side])
            put_packed(getattr(message.own_prices, f"{name}_gains").packed, split.own_gains(side), unit)


def describe_run(
    message: Any, game: Game, concept: str, start: Imputation | None, round_to: object, options: object
) -> Any:
    """Fill the fields that `SolveRequest` and `StreamEventsRequest` share."""
    if not isinstance(concept, str) or not concept:
        raise InvalidGame(f"concept: {quote(concept)} is not a concept's name")
    may_be_said = bool(message.topic) or start is not None or round_to is not None
    _about(message, game, with_names=may_be_said or concept not in ANONYMOUS)
    message.concept, message.packed = concept, True
    message.options.update(option_texts(options))
    if start is not None:
        _put_split(message.start, game, start, "start")
    if round_to is not None:
        message.round_to = write_number(read_exact(round_to, "round_to"))
    return message


def _request(
    method: str, game: Game | None, message: Any, kind: Any, read: Callable[[Any], T], required: list[Any] | None = None
) -> Request[T]:
    """`read` is given a response of this `kind`, once that has shown that the whole request was understood."""
    used = features.used_by(message) if required is None else required

    def parse(data: bytes) -> T:
        response = kind.FromString(data)
        check_understood(used, response)
        return read(response)

    return Request(method, message.SerializeToString(), parse, used, None if game is None else data_of(game))


def solve(
    game: Game,
    concept: str,
    start: Imputation | None,
    round_to: object,
    options: object,
    topic: str | None,
    key: str | None,
) -> Request[Solution]:
    def read(response: messages.SolveResponse) -> Solution:
        solution = solutions.get_solution(response.solution, data_of(game), response.run or None)
        return probed(solution, game, lambda other: calls.solve(other, concept, round_to=round_to, options=options))  # type: ignore[arg-type]

    message = messages.SolveRequest() if topic is None else messages.SolveRequest(topic=check_topic(topic))
    if key is not None:
        if topic is None:
            raise InvalidGame("idempotency_key: it is for publishing, which needs a topic")
        message.idempotency_key = check_key(key)
    describe_run(message, game, concept, start, round_to, options)
    required = features.used_by(message)
    if topic is not None and key is None:
        message.idempotency_key = str(uuid.uuid4())  # an older server may skip it, and is then not retried
    request = _request("Solve", game, message, messages.SolveResponse, read, required)
    return request if topic is None else replace(request, topic=topic)


def check_concurrency(concurrency: int) -> int:
    if concurrency < 1:
        raise ValueError(f"concurrency must be at least 1, not {concurrency}")
    return concurrency


def classify(game: Game) -> Request[Classification]:
    def read(response: messages.ClassifyResponse) -> Classification:
        return solutions.get_classification(response.classification, data_of(game))

    return _request(
        "Classify", game, _about(messages.ClassifyRequest(packed=True), game, False), messages.ClassifyResponse, read
    )


def verify(game: Game, imputation: Imputation, claim: str, tolerance: object) -> Request[Verdict]:
    def read(response: messages.VerifyResponse) -> Verdict:
        return reasons.get_verdict(response.verdict, data_of(game))

    claim = check_claim(claim)  # by the name that every server knows
    message = messages.VerifyRequest(claim=claim, tolerance=write_number(read_tolerance(tolerance, claim)))
    _put_split(_about(message, game, True).imputation, game, imputation, "imputation")
    return _request("Verify", game, message, messages.VerifyResponse, read)


def explain(game: Game, solution: Solution, left: Hashable, right: Hashable) -> Request[Explanation]:
    def read(response: messages.ExplainResponse) -> Explanation:
        return retold(reasons.get_explanation(response.explanation, data_of(game)), data_of(game), solution, Words())

    game = game_solved(game, solution)
    message = _about(messages.ExplainRequest(concept=solution.concept), game, True)
    side, message.agent.index = find_agent(data_of(game), left, right)
    message.agent.side = SIDE.code[SIDES[side]]
    if solution.explains is not None:
        message.explains = EXPLAINS.code[solution.explains]
    _put_split(message.imputation, game, solution.imputation, "solution")
    if (trades := trades_in(data := data_of(game), solution)) is not None:
        put_matching(message, TradeColumns(data.sides, trades, data.lot), data.multiples is not None, packed=True)
    return _request("Explain", game, message, messages.ExplainResponse, read)


def list_solvers() -> Request[list[Descriptor]]:
    def read(response: messages.ListSolversResponse) -> list[Descriptor]:
        return [descriptors.from_message(each) for each in response.solvers]

    return _request("ListSolvers", None, messages.ListSolversRequest(), messages.ListSolversResponse, read)
