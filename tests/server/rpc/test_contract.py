"""The wire contract, as a caller in any language meets it."""

import struct

import grpc
import pytest
from google.protobuf import json_format
from google.rpc import error_details_pb2, status_pb2
from grpc_health.v1 import health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha import reflection_pb2

from equicore_wire import SERVICE
from equicore_wire.v1 import service_pb2 as messages
from tests.support.clients import raw_channel, raw_stub

TEAMS = [
    {"left": "ann", "right": "loft", "weight": "70"},
    {"left": "ann", "right": "barn", "weight": "110"},
    {"left": "bob", "right": "barn", "weight": "1e2"},
]


def dense(rows=2, columns=2, **weights):
    return {"dense": {"rows": rows, "columns": columns, "weights": weights}}


def sparse(rows=(1, 0, 0), columns=(1, 1, 0), weights=(100, 110, 70)):
    indices = [{"packed": each} if isinstance(each, bytes) else {"values": each} for each in (rows, columns)]
    matrix = {"row_indices": indices[0], "column_indices": indices[1], "weights": {"integers": weights}}
    return {"sparse": {"rows": 2, "columns": 2, **matrix}}


@pytest.fixture
def stub(server):
    return raw_stub(server.address)


def test_the_smallest_request_gives_names_doubles_and_exact_text(stub):
    text = '{"game": {"teams": [{"left": "ann", "right": "loft", "weight": "2/3"}]}, "concept": "leximin"}'
    solution = json_format.MessageToDict(stub.Solve(json_format.Parse(text, messages.SolveRequest())))["solution"]
    third = {"value": 1 / 3, "exact": "1/3"}
    assert solution == {
        "concept": "leximin",
        "worth": {"value": 2 / 3, "exact": "2/3"},
        "partners": [0],
        "imputations": [
            {
                "name": "leximin",
                "left": {"names": ["ann"], "values": [1 / 3], "exact": ["1/3"]},
                "right": {"names": ["loft"], "values": [1 / 3], "exact": ["1/3"]},
                **dict.fromkeys(("least", "greatest", "leftTotal", "rightTotal"), third),
                "spread": {"exact": "0"},
            }
        ],
    }


@pytest.mark.parametrize(
    "game",
    [
        {"teams": TEAMS},
        {"teams": TEAMS[::-1] + TEAMS, "left": ["ann", "bob"]},
        dense(doubles=[70, 110, float("nan"), 100]),
        dense(integers=[70, 110, -5, 100]),
        dense(texts=["70", "220/2", "", "100.0"]),
        dense(packed_doubles=struct.pack("<4d", 70, 110, 0, 100)),
        dense(packed={"integers": struct.pack("<4i", 7000, 11000, -1, 10000), "width": 4, "unit": "0.01"}),
        dense(
            packed={
                "integers": b"".join(each.to_bytes(16, "little") for each in (7, 11, 0, 10)),
                "width": 16,
                "unit": "10",
            }
        ),
        sparse(),
        sparse(struct.pack("<3I", 1, 0, 0), struct.pack("<3I", 1, 1, 0)),
    ],
)
def test_every_form_of_a_game_gives_the_same_split(stub, game):
    left = stub.Solve(messages.SolveRequest(game=game)).solution.imputations[0].left
    assert (list(left.exact), list(left.values)) == (["40", "30"], [40, 30])


def test_a_response_can_be_sent_back_to_be_verified_and_explained(stub):
    game = {"teams": TEAMS}
    for packed in (False, True):
        split = stub.Solve(messages.SolveRequest(game=game, concept="nucleolus", packed=packed)).solution.imputations[0]
        assert stub.Verify(messages.VerifyRequest(game=game, imputation=split, claim="nucleolus")).verdict.ok
    reordered = {"left": {"names": ["bob", "ann"], "values": [30, 35]}, "right": {"values": [35, 70]}}
    verdict = stub.Verify(messages.VerifyRequest(game=game, imputation=reordered)).verdict
    assert ([each.name for each in verdict.gainers], verdict.amount.exact) == (["ann", "barn"], "5")
    explanation = stub.Explain(
        messages.ExplainRequest(game=game, agent={"side": "SIDE_LEFT", "name": "ann"})
    ).explanation
    assert [link.agent.name for link in explanation.chain] == ["ann", "loft"]


def test_rounding_that_removes_a_team_is_reported(stub):
    solution = stub.Solve(messages.SolveRequest(game=dense(doubles=[1e6, 0, 0, 1e-12]))).solution
    assert solution.weight_grid.exact == "0.00000001"
    assert "removed 1 team" in solution.warnings[0]


@pytest.mark.parametrize(
    ("request_", "field"),
    [
        ({}, "game"),
        ({"game": {"teams": [*TEAMS, {"left": "eve", "right": "barn", "weight": "much"}]}}, "game.teams[3].weight"),
        ({"game": {"teams": [{"left": "ann", "weight": "1"}]}}, "game.teams[0].right"),
        ({"game": {"teams": [*TEAMS, {**TEAMS[0], "weight": "71"}]}}, "game.teams[3]"),
        ({"game": {"teams": TEAMS, "left": ["ann"]}}, "game.teams[2]"),
        ({"game": {"teams": TEAMS, "right": ["barn", "loft", "barn"]}}, "game.right[2]"),
        ({"game": {"teams": TEAMS, **sparse()}}, "game.teams"),
        ({"game": {"left": ["ann"], **sparse()}}, "game.left"),
        ({"game": dense(integers=[1, 2, 3])}, "game.dense.weights.integers"),
        ({"game": dense(doubles=[1, 2, float("inf"), 4])}, "game.dense.weights.doubles[2]"),
        ({"game": dense(3, 1, texts=["1", "1/0", "3"])}, "game.dense.weights.texts[1]"),
        ({"game": dense(integers=[1] * 4, doubles=[1] * 4)}, "game.dense.weights"),
        ({"game": dense(packed_doubles=bytes(31))}, "game.dense.weights.packed_doubles"),
        ({"game": dense(packed={"integers": bytes(15), "width": 4})}, "game.dense.weights.packed.integers"),
        ({"game": dense(packed={"integers": bytes(12), "width": 3})}, "game.dense.weights.packed.width"),
        ({"game": dense(packed={"integers": bytes(16), "width": 4, "unit": "-1"})}, "game.dense.weights.packed.unit"),
        ({"game": sparse(rows=(1, 2, 0))}, "game.sparse.row_indices[1]"),
        ({"game": sparse(columns=struct.pack("<3i", 0, 1, -1))}, "game.sparse.column_indices[2]"),
        ({"game": sparse(columns=(0, 1))}, "game.sparse.column_indices"),
        ({"game": sparse(rows=bytes(11))}, "game.sparse.row_indices.packed"),
        ({"game": sparse(), "concept": "x" * 100_000}, "concept"),
        ({"game": sparse(), "start": {"left": {"values": [1]}, "right": {"values": [1, 2]}}}, "start.left"),
        ({"game": sparse(), "start": {"left": {"exact": ["1", "?"]}}}, "start.left.exact[1]"),
        ({"game": sparse(), "round_to": "0"}, "round_to"),
        ({"game": sparse(), "topic": "rides\n"}, "topic"),
    ],
)
def test_a_bad_request_names_its_field(stub, request_, field):
    with pytest.raises(grpc.RpcError) as caught:
        stub.Solve(messages.SolveRequest(**request_))
    assert caught.value.code() == grpc.StatusCode.INVALID_ARGUMENT
    assert caught.value.details().startswith(f"{field}: ")
    status = status_pb2.Status.FromString(dict(caught.value.trailing_metadata())["grpc-status-details-bin"])
    violations = error_details_pb2.BadRequest()
    assert any(detail.Unpack(violations) for detail in status.details)
    assert violations.field_violations[0].field == field


@pytest.mark.parametrize(
    ("request_", "field"),
    [
        ({}, "game"),
        ({"game": sparse(), "topic": "rides"}, "game"),
        ({"game": sparse(), "only_new": True}, "only_new"),
        ({"game": sparse(), "kinds": [0]}, r"kinds\[0\]"),
        ({"topic": "rides", "cursor": "12"}, "cursor"),
    ],
)
def test_a_bad_stream_is_refused_before_its_first_frame(stub, request_, field):
    with pytest.raises(grpc.RpcError, match=f'details = "{field}: '):
        next(stub.StreamEvents(messages.StreamEventsRequest(**request_)))


@pytest.mark.parametrize("teams", [3, 30_000], ids=["short", "long"])
def test_truncated_bytes_are_refused(server, teams):
    data = messages.SolveRequest(game={"teams": TEAMS * (teams // 3)}).SerializeToString()
    with pytest.raises(grpc.RpcError, match="may be truncated") as caught:
        raw_channel(server.address).unary_unary(f"/{SERVICE}/Solve")(data[:-3])
    assert caught.value.code() == grpc.StatusCode.INVALID_ARGUMENT


def test_a_compressed_request_is_served_only_if_the_server_is_told_to(stub, start_server):
    with pytest.raises(grpc.RpcError, match="UNIMPLEMENTED"):
        stub.Solve(messages.SolveRequest(game={"teams": TEAMS * 9}), compression=grpc.Compression.Gzip)
    stub = raw_stub(start_server(accept_compression=True).address)
    assert (
        stub.Solve(messages.SolveRequest(game=sparse()), compression=grpc.Compression.Gzip).solution.worth.value == 170
    )


@pytest.mark.parametrize("version", ["v1", "v1alpha"])
def test_health_and_reflection_are_the_standard_ones(server, version):
    channel = raw_channel(server.address)
    for name in ("", SERVICE):
        answer = health_pb2_grpc.HealthStub(channel).Check(health_pb2.HealthCheckRequest(service=name))
        assert answer.status == answer.SERVING
    questions = [{"list_services": ""}, {"file_containing_symbol": SERVICE}]
    call = channel.stream_stream(f"/grpc.reflection.{version}.ServerReflection/ServerReflectionInfo")
    sent = (reflection_pb2.ServerReflectionRequest(**each).SerializeToString() for each in questions)
    services, files = map(reflection_pb2.ServerReflectionResponse.FromString, call(sent))
    assert SERVICE in [each.name for each in services.list_services_response.service]
    assert b"StreamEvents" in files.file_descriptor_response.file_descriptor_proto[0]


def test_a_long_response_arrives_whole(server):
    names = [f"{at:0>900}" for at in range(3000)]
    response = raw_stub(server.address).Solve(messages.SolveRequest(game={"left": names}), timeout=60)
    assert response.solution.imputations[0].left.names == names
