"""`list_deals`: a solution's deals as rows."""

from fractions import Fraction

import grpc
import pytest

import equicore
from equicore_wire.games import put_game
from equicore_wire.v1 import service_pb2 as messages
from tests.support.clients import raw_stub
from tests.support.games import freight, houses

GAMES = {"prices": freight(), "weights": houses(), "numbered": equicore.Game.from_matrix([[3, 1], [2, 5]])}


def asking(game, kind=messages.SolveRequest, **fields):
    put_game((request := kind(**fields)).game, game, with_names=True)
    return request


def rows(solution):
    def amount(deal, name):
        number = getattr(deal, name)
        assert number.value == float(Fraction(number.exact or 0))
        return Fraction(number.exact) if deal.HasField(name) else None

    names = "quantity", "price", "left_gain", "right_gain"
    return [(deal.left, deal.right, *(amount(deal, name) for name in names)) for deal in solution.deals]


def expected(game):
    deals = equicore.solve(game, "extremes").trades
    return [(str(deal.left), str(deal.right), *deal[2:], deal.left_gain, deal.right_gain) for deal in deals]


def endings(frames):
    return (event.finished.solution for frame in frames for event in frame.batch.events if event.HasField("finished"))


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize("game", GAMES.values(), ids=GAMES)
def test_the_rows_are_the_librarys_trades(server, game, packed):
    stub, fields = raw_stub(server.address), {"concept": "extremes", "packed": packed, "list_deals": True}
    response = stub.Solve(asking(game, **fields))
    assert (rows(response.solution), response.understood[-1]) == (expected(game), messages.FEATURE_LIST_DEALS)
    assert list(endings(stub.StreamEvents(asking(game, messages.StreamEventsRequest, **fields)))) == [response.solution]
    assert not stub.Solve(asking(game)).solution.deals


def test_on_a_topic_the_publisher_chooses(server):
    stub = raw_stub(server.address)
    for wanted in (True, False):
        stub.Solve(asking(freight(), concept="extremes", topic="deal-rows", list_deals=wanted))
    heard = endings(frames := stub.StreamEvents(messages.StreamEventsRequest(topic="deal-rows")))
    assert [rows(next(heard)), rows(next(heard))] == [expected(freight()), []]
    frames.cancel()
    with pytest.raises(grpc.RpcError, match="list_deals: it is for one run"):
        next(stub.StreamEvents(messages.StreamEventsRequest(topic="deal-rows", list_deals=True)))
