"""Building games, and the number rules."""

import dataclasses
import pickle
import warnings
from decimal import Context, Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import equicore
from equicore import Game, GameTooLarge, InvalidGame
from equicore.inputs.storing import _sort
from equicore.inputs.weights import arrays
from equicore.runtime.kernels import loader
from equicore.runtime.kernels.arithmetic import ascending
from tests.support.games import EXACT, houses

MATRIX = [[70, 110], [0, 100], [3, 0]]
NAN, INF = float("nan"), float("inf")


def weights(game):
    return [[game.weight(left, right) for right in game.right] for left in game.left]


def row(*cells, **options):
    return weights(Game.from_matrix([cells], **options))[0]


@pytest.mark.parametrize(
    "matrix",
    [
        *(
            np.array(MATRIX, dtype)
            for dtype in ("i1", "u1", "i2", ">i4", "u8", "f2", "f4", ">f8", np.longdouble, object, str)
        ),
        np.asfortranarray(MATRIX),
        np.kron(MATRIX, np.ones((2, 3), int))[::2, ::3],
        np.array(MATRIX[::-1])[::-1],
        np.ma.masked_equal([[70, 110], [9, 100], [3, 9]], 9),
        *(
            kind(MATRIX)
            for kind in (sparse.csr_array, sparse.csc_matrix, sparse.coo_array, sparse.dok_array, pd.DataFrame)
        ),
        sparse.coo_array(([70, 100, 10, 100, 3, -4], ([0, 0, 0, 1, 2, 2], [0, 1, 1, 1, 0, 1]))),
        pd.DataFrame({0: pd.array([70, None, 3], "Int64"), 1: [110.0, 100.0, NAN]}),
        tuple(map(tuple, MATRIX)),
        [["70", 110.0], [None, Fraction(100)], [Decimal("3.0"), ""]],
        [[70, "1.1e2"], [-INF, "200/2"], [np.int8(3), -1]],
    ],
)
def test_every_kind_of_matrix_gives_the_same_game(matrix, mode):
    game = Game.from_matrix(matrix)
    assert weights(game) == MATRIX
    assert game == Game.from_matrix(MATRIX)
    assert equicore.solve(game).worth == 170


def test_a_data_frame_gives_its_labels_and_keeps_large_integers_beside_floats():
    game = Game.from_matrix(pd.DataFrame({"loft": [2**60 + 1, 1], "barn": [0.0, 0.0]}, ["ann", "bob"]))
    assert (game.left, game.right, game.weight("ann", "loft")) == (("ann", "bob"), ("loft", "barn"), 2**60 + 1)


def test_a_data_frames_columns_keep_their_names_and_their_own_digits():
    frame = pd.DataFrame({"Weight": np.array([0.1, 0.2], "f4"), "left": [1, 2], "right": [7.5, 8]})
    assert list(Game.from_edges(frame).edges()) == [(1, 7.5, Fraction("0.1")), (2, 8, Fraction("0.2"))]
    assert Game.from_matrix(frame).weight(0, "Weight") == Fraction("0.1")


def test_edges_keep_their_order_their_agents_and_each_side_apart():
    game = Game.from_edges([("b", "a", 0), ("a", "a", 4), ("a", "a", "4"), ("c", "z", -1)], right=["idle", "z", "a"])
    assert (game.left, game.right, list(game.edges())) == (("b", "a", "c"), ("idle", "z", "a"), [("a", "a", 4)])
    solution = equicore.solve(game)
    assert (dict(solution.left), solution.right["a"]) == ({"b": 0, "a": 2, "c": 0}, 2)


@pytest.mark.parametrize("top", [100, 2**30, 2**62])
def test_the_fast_argsort_is_numpys(top):
    amounts = np.random.default_rng(0).integers(0, top, 9000)
    for ordered in (amounts, np.sort(amounts).reshape(-1, 50)[:, ::-1].ravel(), np.sort(amounts) ^ 3):
        assert np.array_equal(ascending(ordered), np.argsort(ordered, kind="stable"))


def test_millions_of_shuffled_edges_are_sorted_in_pieces():
    cells = np.random.default_rng(0).integers(0, 10**6, 2_500_000) ** 2
    assert np.array_equal(cells[_sort(cells, 10**12)], np.sort(cells))


@pytest.mark.parametrize("game", [houses(), Game.from_matrix([["1/3", 0], [0, 0]]), Game.from_matrix([])], ids=str)
def test_networkx_round_trip(game):
    assert Game.from_networkx(game.to_networkx()) == game


def test_a_graphs_sides_come_from_the_caller_its_directions_or_its_order():
    edges = [("ann", "loft", 70), ("ann", "barn", 110), ("bob", "barn", 100)]
    for kind in (nx.Graph, nx.DiGraph):
        graph = kind()
        graph.add_weighted_edges_from(edges)
        assert Game.from_networkx(graph) == houses()
    assert Game.from_networkx(graph, ["loft", "barn"]).weight("barn", "bob") == 100
    with pytest.raises(InvalidGame, match="two agents of one side"):
        Game.from_networkx(nx.cycle_graph(3), weight=None)
    with pytest.raises(InvalidGame, match="has no 'value' attribute"):
        Game.from_networkx(graph, weight="value")


@pytest.mark.parametrize(
    "matrix", [[], [[]], np.zeros((0, 3)), np.zeros((3, 0), int), [[0, -1], [None, NAN]], sparse.csr_array((2, 5))]
)
@pytest.mark.filterwarnings("ignore:every weight is negative")
def test_empty_games_are_ordinary(matrix, mode):
    game = Game.from_matrix(matrix)
    for concept in (*EXACT, "nash-welfare"):
        solution = list(equicore.stream_events(game, concept))[-1].solution
        assert solution == equicore.solve(game, concept)
        assert (solution.worth, solution.matching, solution.imputation.spread) == (0, [], 0)
        assert not any(solution.left.values())
    assert set(equicore.classify(game).right.values()) <= {"subpar"}


def test_floats_are_the_decimals_that_they_stand_for():
    game = Game.from_matrix(np.array([[0.1 + 0.2, 0.3]]))
    assert equicore.classify(game).team(0, 0) == "viable"
    assert (game.weight_grid, equicore.solve(game).weight_grid) == (Fraction(1, 10**15),) * 2
    assert Game.from_matrix([[0.1, 2.5]]).weight_grid is None
    narrow = Game.from_matrix(np.array([[0.1, 12.34]], np.float32))
    assert (weights(narrow), narrow.weight_grid) == ([[Fraction("0.1"), Fraction("12.34")]], None)
    assert row(0.1 + 0.2, 0.3, exact=True) == [Fraction("0.30000000000000004"), Fraction("0.3")]


@pytest.mark.parametrize("power", [-320, -300, -30, -8, 0, 3, 14, 15, 22, 40, 300])
@pytest.mark.filterwarnings("ignore::equicore.RoundingWarning")
def test_floats_round_to_15_digits_of_the_largest(power):
    floats = np.random.default_rng(power + 400).uniform(0, 4, 400) * 10.0**power
    grid = Decimal(1).scaleb(Decimal(repr(float(floats.max()))).adjusted() - 14)
    expected = [Fraction(Decimal(repr(each)).quantize(grid, context=Context(60))) for each in floats.tolist()]
    assert row(*floats.tolist()) == expected
    assert row(*floats.tolist(), None)[:-1] == expected


def test_integers_and_fractions_are_never_rounded_and_decimals_only_when_they_must_be():
    assert row(10**5000 + 1, "2/3", "1" + "0" * 4999 + "7") == [10**5000 + 1, Fraction(2, 3), 10**5000 + 7]
    assert row(10**20 + 1, 1e19) == [10**20 + 1, 10**19]
    assert row("0.1234567890123456", Decimal("1.5")) == [Fraction("0.1234567890123456"), Fraction(3, 2)]
    long = "0.123456789012345678901"
    assert row(long, "1/3") == [Fraction("0.123456789012346"), Fraction(1, 3)]
    assert row(long, exact=True) == [Fraction(long)]
    assert row("1e400", "3e399") == [10**400, 3 * 10**399]


def test_many_repeated_texts_read_like_a_few():
    cells = ["0.25", "", "1/3", "-2", "7"]
    assert row(*cells * 500) == row(*cells) * 500
    with pytest.raises(InvalidGame, match="column 2500: 'x'"):
        row(*cells * 500, "x", "x")


def test_rounding_that_removes_a_team_warns():
    for matrix in (np.array([[1e6, 1e-12]]), [["1e6", "1e-40"]]):
        with pytest.warns(equicore.RoundingWarning, match="removed 1 team"):
            assert Game.from_matrix(matrix).team_count == 1


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Game.from_matrix([[1, 2], [3]]), "row 1 has 1 entries, but row 0 has 2"),
        (lambda: Game.from_matrix([[1, 2], [3, "x"]]), "row 1, column 1: 'x' is not a number"),
        (lambda: Game.from_matrix(np.array([[1], [2], [INF]])), "row 2, column 0: infinity"),
        (lambda: Game.from_matrix([[1, "inf"]], ["a"], ["b", "c"]), r"row 0, column 1 \('a', 'c'\): infinity"),
        (lambda: Game.from_matrix(sparse.csr_array([[0, 0], [0, INF]])), "row 1, column 1: infinity"),
        (lambda: Game.from_matrix([["1_000"]]), "is not a number"),
        (lambda: Game.from_matrix([[[1]]]), "is not a number"),
        (lambda: Game.from_matrix([1, 2]), "row 0: expected a list"),
        (lambda: Game.from_matrix("12"), "expected a list"),
        (lambda: Game.from_matrix(np.ones(3)), "two dimensions"),
        (lambda: Game.from_matrix(np.ones((1, 1), complex)), "real numbers"),
        (lambda: Game.from_matrix(MATRIX, ["a", "b", "a"]), r"left\[2\]: the id 'a' repeats left\[0\]"),
        (lambda: Game.from_matrix(MATRIX, right=["a"]), "1 ids for a matrix of 2 columns"),
        (lambda: Game.from_matrix([[1]], [[]]), "hashable"),
        (lambda: Game.from_edges([("a", "b", 1), ("c", "b", 2), ("a", "b", 3)]), "edge 2: .* 3 here but 1 at edge 0"),
        (lambda: Game.from_edges([("a", "b", 1), ("a", "b")]), r"edge 1: expected \(left, right, weight\)"),
        (lambda: Game.from_edges([("a", "b", 1)], left=["c"]), "edge 0: 'a' is not among the left ids"),
        (lambda: Game.from_edges([("a", "b", 1), (NAN, "b", 2)]), "edge 1: the left id is missing"),
        (lambda: Game.from_matrix([[1], [2]], {"a", "b"}), "a set has no order"),
        (lambda: equicore.read_game(MATRIX), "expected a path"),
        (lambda: equicore.solve(MATRIX), "expected a Game"),
    ],
)
def test_bad_input_names_its_place(build, message):
    with pytest.raises(InvalidGame, match=message):
        build()


def test_numbers_beyond_64_bits_have_a_size_limit():
    with pytest.raises(GameTooLarge, match="exponent"):
        Game.from_matrix([["1e999999999"]])
    with pytest.raises(GameTooLarge, match="1,000,000 weights"):
        Game.from_matrix(np.full((1001, 1000), 2**60))


def test_games_and_results_are_immutable_and_can_be_pickled(mode):
    matrix = np.array(MATRIX, np.int32)
    game = Game.from_matrix(matrix, ["a", "b", "c"])
    matrix[:] = 0
    solution = equicore.solve(game, "extremes")
    solution.left.to_numpy()[:] = solution.matching.to_numpy()[:] = 0
    for value in (
        game,
        solution,
        equicore.classify(game),
        list(equicore.stream_events(game)),
        equicore.explain(game, solution, left="a"),
    ):
        assert pickle.loads(pickle.dumps(value, 5)) == value
    assert equicore.solve(pickle.loads(pickle.dumps(game, 5)), "extremes") == solution
    assert (solution.worth, solution.left["a"], solution.matching) == (170, 67, [("a", 0), ("b", 1)])
    with pytest.raises(dataclasses.FrozenInstanceError):
        solution.worth = 0
    with pytest.raises(TypeError):
        solution.imputations["other"] = solution.imputation


def test_results_have_summaries_and_frames():
    game = Game.from_matrix(MATRIX, right=["loft", "barn"])
    solution = equicore.solve(game)
    split = solution.imputation
    assert (split.least, split.greatest, split.spread, split.left_total, split.right_total) == (30, 70, 40, 70, 100)
    assert solution.to_frame().values.tolist() == [
        ["left", 0, "loft", 40],
        ["left", 1, "barn", 30],
        ["left", 2, None, 0],
        ["right", "loft", 0, 30],
        ["right", "barn", 1, 70],
    ]
    assert equicore.classify(game).to_frame()["role"].tolist() == ["essential"] * 2 + ["subpar"] + ["essential"] * 2
    assert split.to_frame()["profit"].sum() == 170


def test_a_repeat_is_found_among_very_many_ids_and_equal_hashes_are_no_repeat():
    ids, weights = [f"agent {at}" for at in range(40_000)], np.ones((40_002, 1), int)
    assert len(Game.from_matrix(weights, [*ids, -1, -2]).left) == 40_002
    with pytest.raises(InvalidGame, match=r"left\[40001\]: the id 'agent 7' repeats left\[7\]"):
        Game.from_matrix(weights, [*ids, -1, "agent 7"])


@pytest.mark.parametrize("seed", range(40))
def test_floats_are_read_alike_by_the_kernels_by_numpy_and_one_by_one(seed, kernels, monkeypatch):
    rng = np.random.default_rng(seed)
    weights = (rng.random((7, 9)) - 0.2) * 10.0 ** rng.integers(-9, 17)
    weights = [weights, weights.round(2), weights.round(), weights.round(1) + 0.1 + 0.2][seed % 4]
    weights.flat[rng.integers(63)] = [np.nan, 1e-30, 0.125, 2.5][seed // 4 % 4]

    def read(matrix):
        with warnings.catch_warnings(action="ignore"):
            game = Game.from_matrix(matrix)
        return list(game.edges()), game.weight_grid

    compiled = read(weights), read(weights.T)
    monkeypatch.setattr(loader, "is_in_use", lambda: False)
    assert compiled == (read(weights), read(weights.T))
    (edges, grid), (listed, listed_grid) = compiled[0], read([*weights.tolist(), [None] * 9])
    assert grid == listed_grid
    for (*pair, weight), (*listed_pair, listed_weight) in zip(edges, listed, strict=True):
        # Above 4.5 × 10¹⁴ steps, one double can stand for a half step and for its neighbour.
        assert pair == listed_pair and abs(weight - listed_weight) <= (
            grid if grid and weight > grid * 45 * 10**13 else 0
        )


def test_ids_keep_their_numbers_when_they_fill_several_dicts(monkeypatch):
    triples = [(f"l{at * 7 % 5000}", at % 9001, at + 1) for at in range(30_000)]
    whole = Game.from_edges(triples)
    monkeypatch.setattr("equicore.reading.sheets.numbering._MOST_IN_A_DICT", 10)
    assert Game.from_edges(triples) == whole


def relaid(array):
    """The same numbers as HDF5 files and packed records hold them: with a stated byte order, and unaligned."""
    yield array
    yield array.astype(array.dtype.newbyteorder("<")).view(array.dtype.newbyteorder("<"))
    yield np.frombuffer(b"x" + array.tobytes(), array.dtype, offset=1).reshape(array.shape)
    yield np.asfortranarray(array)


@pytest.mark.parametrize("has_kernels", [False, True])
@pytest.mark.parametrize(("dtype", "top"), [("i4", 2**31 - 1), ("i8", 2**31), ("i8", 2**40), ("i8", 2**62), ("f8", 99)])
def test_arrays_are_read_whole_however_they_lie_in_memory(dtype, top, has_kernels, set_mode, monkeypatch):
    set_mode("compiled" if has_kernels else "interpreted")
    monkeypatch.setattr(loader, "is_in_use", lambda: has_kernels)
    monkeypatch.setattr(arrays, "_STREAMED_CELLS", 40)
    for place in ((0, 3), (3, 5), (4, 18)):
        matrix = np.random.default_rng(0).integers(-50, 50, (5, 19)).astype(dtype)
        matrix[place] = top
        for given, units in zip(relaid(matrix), relaid(np.arange(1, 6)), strict=True):
            game = Game.from_matrix(given, left_quantities=units)
            assert weights(game) == np.maximum(matrix, 0).tolist()
            assert equicore.solve(game).worth >= top
