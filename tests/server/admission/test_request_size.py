"""Every field of every request is counted before it is parsed."""

import grpc
import pytest
from google.protobuf import descriptor_pb2, descriptor_pool, message_factory

from equicore import GameTooLarge
from equicore_server import wire_format
from equicore_server.admission import request_size
from equicore_server.rpc.work import SMALL_REQUEST
from equicore_wire import SERVICE
from equicore_wire.limits import Limits
from equicore_wire.v1 import service_pb2
from tests.support.clients import raw_channel

MOST = 1000  # of anything, under the limits here
METHODS = [
    each for each in service_pb2.DESCRIPTOR.services_by_name["EquicoreService"].methods if each.input_type.fields
]
PADDING = wire_format.delimited(999, bytes(SMALL_REQUEST))


def paths(message):
    for field in message.fields:
        yield (field,)
        if field.message_type:
            yield from ((field, *rest) for rest in paths(field.message_type))


def holding(path, count):
    """A request with so many of the last field, as protobuf itself writes them."""
    *outer, field = path
    build = message_factory.GetMessageClass(field.containing_type)
    if field.message_type:
        data = wire_format.delimited(field.number) * count
    else:
        value = {field.TYPE_STRING: "x", field.TYPE_BYTES: b"x", field.TYPE_BOOL: True}.get(field.type, 1)
        message = build(**{field.name: [value] * count if field.is_repeated else value})
        data = message.SerializeToString() * (1 if field.is_repeated else count)
    for each in reversed(outer):
        data = wire_format.delimited(each.number, data)
    return data


def refusals_of(path):
    name = ".".join(field.name for field in path)
    return f"{name}: 1,001 ", f"{name}: the field occurs more than 1,000"


@pytest.mark.parametrize("method", METHODS, ids=lambda method: method.name)
def test_too_many_of_any_field_are_refused_by_its_name(method, kernels):
    for path in paths(method.input_type):
        with pytest.raises(GameTooLarge) as refusal:
            request_size.weigh(holding(path, MOST + 1), method.input_type, Limits(agents=MOST // 2, teams=MOST))
        assert str(refusal.value).startswith(refusals_of(path))


def test_a_server_counts_the_newest_field_of_each_request(start_server):
    channel = raw_channel(start_server(max_agents=MOST // 2, max_teams=MOST).address)
    for method in METHODS:
        path = (max(method.input_type.fields, key=lambda field: field.number),)
        with pytest.raises(grpc.RpcError) as refusal:
            next(channel.unary_stream(f"/{SERVICE}/{method.name}")(holding(path, MOST + 1) + PADDING))
        assert refusal.value.details().startswith(refusals_of(path))


def test_a_schema_may_grow_wider_and_deeper(kernels):
    file = descriptor_pb2.FileDescriptorProto(name="later.proto", syntax="proto3")
    file.message_type.add(name="M0").field.add(name="many", number=70, label="LABEL_REPEATED", type="TYPE_INT32")
    for depth in range(1, 20):
        file.message_type.add(name=f"M{depth}").field.add(name="inner", number=30 + depth, type_name=f"M{depth - 1}")
    pool = descriptor_pool.DescriptorPool()
    pool.Add(file)
    request = pool.FindMessageTypeByName("M19")
    *_, deepest = paths(request)
    assert request_size.weigh(holding(deepest, MOST), request, Limits(agents=MOST)) > MOST
    with pytest.raises(GameTooLarge, match=r"inner\.many: 1,001 "):
        request_size.weigh(holding(deepest, MOST + 1), request, Limits(agents=MOST))
