"""The frames that a kernel writes, against those that protobuf does."""

from fractions import Fraction

import pytest

import equicore
from benchmarks import markets
from equicore.events import check_kinds
from equicore.inputs.game import data_of
from equicore.results.repairs import Repairs
from equicore.run.runner import Run
from equicore_server.rpc.repair_frames import frame
from equicore_wire.events import put_event
from equicore_wire.v1.service_pb2 import StreamEventsResponse


def games():
    names = [f"zoë {'x' * at}" for at in range(200)]
    yield equicore.Game.from_matrix(markets.make("dispatch", 200), names, names)
    yield equicore.Game.from_matrix(markets.make("floats", 30)[:20], right=names[:30])
    yield equicore.Game.from_matrix(markets.make("spatial", 9).astype(object) * Fraction(10**30, 7))


@pytest.mark.parametrize("concept", ["leximin", "leximax"])
@pytest.mark.parametrize(("packed", "after", "kinds"), [(False, 0, None), (True, 9, ["attached", "released"])])
def test_they_hold_the_same_events(concept, packed, after, kinds, kernels):
    wanted, count = check_kinds(kinds), 0
    for game in games():
        batches = Run(game, equicore.Registry.installed().get(concept)).batches()
        for repairs in (batch for batch in batches if isinstance(batch, Repairs)):
            expected = StreamEventsResponse()
            for event in (each for each in repairs if each.sequence > after and each.kind in wanted):
                put_event(expected.batch.events.add(), event, data_of(game), packed, [])
                count += 1
            assert StreamEventsResponse.FromString(frame(repairs, packed, after, wanted)) == expected
    assert count > 100
