"""The runs of games with constraints, as a topic keeps them."""

from equicore_server.topics.entries import Entry
from equicore_server.topics.veils import is_veiled, unveil, veil
from equicore_wire.v1.service_pb2 import StreamEventsResponse


def entry(*sequences):
    frame = StreamEventsResponse(batch={"events": [{"sequence": each} for each in sequences]}).SerializeToString()
    return Entry(veil(frame), frozenset({"activated"}), sequences[0], len(sequences))


def test_an_entry_stays_veiled_when_it_is_joined_and_cut():
    frame = entry(1, 2).joined(entry(3)).after(1).frame
    assert is_veiled(frame)
    assert not StreamEventsResponse.FromString(frame).batch.events
    assert [each.sequence for each in StreamEventsResponse.FromString(unveil(frame)).batch.events] == [2, 3]
