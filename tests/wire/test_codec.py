"""Properties of the codec and the number parser. Set FUZZ_EXAMPLES to run them at length."""

import os
import re
from contextlib import suppress
from fractions import Fraction

from google.protobuf.message import DecodeError
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as some

import equicore
from equicore.model.numbers import read_exact, read_number, write_number
from equicore_server.admission import request_size
from equicore_wire import solutions
from equicore_wire.games import get_game, put_game
from equicore_wire.limits import LIBRARY_LIMITS, Limits
from equicore_wire.v1 import game_pb2, solution_pb2
from equicore_wire.v1.service_pb2 import SolveRequest
from tests.server.rpc.test_contract import TEAMS, dense, sparse

fuzz = settings(
    max_examples=int(os.environ.get("FUZZ_EXAMPLES", 200)),
    derandomize="FUZZ_EXAMPLES" not in os.environ,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
LIMITS = Limits(agents=300, teams=10_000, name_length=20, digits=400)
SEEDS = [
    SolveRequest(game=game, start={"left": {"values": [40, 30]}, "right": {"exact": ["30", "70"]}}).SerializeToString()
    for game in (
        {"teams": TEAMS, "left": ["bob", "ann"]},
        dense(doubles=[70, 110, 0, 100]),
        dense(texts=["70", "220/2", "", "1e2"]),
        dense(packed={"integers": bytes(range(32)), "width": 8, "unit": "1/3"}),
        sparse(),
        dense(integers=[70, 110, 0, 100])
        | {"left_quantities": {"by_agent": {"integers": [2, 1]}}, "right_quantities": {"each": "3/2"}},
        {
            "dense": {"rows": 2, "columns": 2},
            "terms": {"buyers": 1, "costs": {"by_pair": {"texts": ["1", "9", "9", ""]}}},
        },
        sparse(bytes(12), bytes(12), (5, 5, 5)),
    )
]
number_like = some.text("0123456789+-./eE _nifa٣", max_size=12)
weights = some.integers(-5, 10**25) | some.fractions(0, 100, max_denominator=30) | some.floats(-1, 1e300) | some.none()
matrices = some.integers(0, 4).flatmap(
    lambda width: some.lists(some.lists(weights, min_size=width, max_size=width), max_size=4)
)


@some.composite
def damaged_requests(draw):
    data = bytearray(draw(some.sampled_from(SEEDS)))
    for _ in range(draw(some.integers(1, 3))):
        at, is_swap = draw(some.integers(0, len(data))), draw(some.booleans())
        patch = draw(some.binary(min_size=1, max_size=4) if is_swap else some.binary(max_size=3))
        data[at : at + (len(patch) if is_swap else draw(some.integers(0, 3)))] = patch
    return bytes(data)


@fuzz
@given(some.fractions() | some.decimals(-(10**30), 10**30, places=25).map(Fraction))
def test_a_written_number_reads_back(number):
    text = write_number(number)
    assert Fraction(text) == read_exact(text, "") == number


@fuzz
@given(number_like | some.text(max_size=6))
def test_the_parser_reads_what_pythons_does_and_refuses_the_rest(text):
    """Python also takes underscores and other scripts' digits, and we also take spaces around a slash."""
    expected = None
    if text.isascii() and "_" not in text and not re.search(r"[eE][-+]?[0-9]{4}", text):
        with suppress(ValueError, ZeroDivisionError):
            expected = Fraction(re.sub(" */ *", "/", text))
    try:
        number = read_number(text)
    except equicore.InvalidGame:
        assert expected is None
    else:
        is_blank = text.strip().lower() in ("", "nan", "-nan", "-inf")
        assert (number is None) == is_blank
        assert is_blank or Fraction(number) == Fraction(re.sub(" */ *", "/", text))


@fuzz
@given(matrices, some.booleans(), some.booleans())
def test_games_and_solutions_cross_the_wire_whole(recwarn, matrix, exact, packed):
    game, sent, answer = (equicore.Game.from_matrix(matrix, exact=exact), game_pb2.Game(), solution_pb2.Solution())
    put_game(sent, game)
    received = get_game(game_pb2.Game.FromString(sent.SerializeToString()), LIBRARY_LIMITS).game
    assert received == game
    solutions.put_solution(answer, equicore.solve(received), packed, [])
    assert solutions.get_solution(answer, None) == equicore.solve(game)


def is_solved(data):
    try:
        request_size.weigh(data, SolveRequest.DESCRIPTOR, LIMITS)
        request = SolveRequest.FromString(data)
        game = get_game(request.game, LIMITS).game
        start = solutions.get_given_imputation(request.start, "start", LIMITS)
        assert equicore.verify(game, equicore.solve(game), "leximin")
        equicore.verify(game, start)
    except (equicore.InvalidGame, DecodeError):
        return False
    return True


def test_damaged_bytes_are_refused_or_solved(kernels):
    assert all(map(is_solved, SEEDS))
    outcomes = []
    fuzz(given(damaged_requests())(lambda data: outcomes.append(is_solved(data))))()
    assert set(outcomes) == {True, False}


@fuzz
@given(some.lists(some.integers(-(2**63), 2**63 - 1), max_size=40), some.integers(0, 40))
def test_a_request_is_counted_as_the_parser_would_read_it(kernels, integers, limit):
    data = SolveRequest(game=dense(integers=integers)).SerializeToString()
    try:
        request_size.weigh(data, SolveRequest.DESCRIPTOR, Limits(teams=limit))
    except equicore.GameTooLarge:
        assert len(integers) > limit
    else:
        assert len(integers) <= limit
