"""A run's batches, as a topic keeps them."""

import pytest

from equicore_server.topics.entries import Entry
from equicore_wire.v1.service_pb2 import EventBatch, StreamEventsResponse


def entry(has_constraints, *sequences):
    frame = StreamEventsResponse(batch={"events": [{"sequence": each} for each in sequences]}).SerializeToString()
    plain = Entry(frame, frozenset({"activated"}), sequences[0], len(sequences))
    return plain.marked_with_constraints() if has_constraints else plain


@pytest.mark.parametrize(("has_constraints", "shown_by_old_replicas"), [(False, 2), (True, 0)])
def test_an_entry_keeps_its_field_when_it_is_joined_and_cut(has_constraints, shown_by_old_replicas):
    rest = entry(has_constraints, 1, 2).joined(entry(has_constraints, 3)).after(1)
    assert rest.has_constraints == has_constraints
    assert len(StreamEventsResponse.FromString(rest.frame).batch.events) == shown_by_old_replicas
    assert [each.sequence for each in EventBatch.FromString(rest.batch).events] == [2, 3]
