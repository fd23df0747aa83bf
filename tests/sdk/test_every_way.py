"""One market has one answer and one verdict, whichever way it comes in and goes out."""

import csv
import io
import json
import math
import pickle
import random
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
import pytest

import equicore
from equicore import Game
from equicore.inputs.game import data_of
from equicore_client import Client
from equicore_client._requests import describe_run
from equicore_wire.solutions import get_solution
from equicore_wire.v1.service_pb2 import SolveRequest
from tests.support.bounded_oracle import random_market
from tests.support.clients import raw_stub
from tests.support.commands import equicore_command

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

FORMS = ("weights", "values", "costs")
TERMS = ("none", "quantities", "limits", "minimums", "fixed", "unlimited")
CONCEPTS = ("leximin", "leximax", "min-spread", "extremes", "fair-division")
VALUE = 20


@dataclass
class Spec:
    form: str
    left: list
    right: list
    amounts: dict  # by pair: its weight, or its cost
    keywords: dict

    def table(self, missing):
        return [[self.amounts.get((one, other), missing) for other in self.right] for one in self.left]

    def games(self, rng):
        """By each constructor."""
        named, array = {"left": self.left, "right": self.right} | self.keywords, np.array(self.table(math.nan), float)
        shuffled = dict(rng.sample(list(self.amounts.items()), len(self.amounts)))
        if self.form == "weights":
            yield from (Game.from_matrix(each, **named) for each in (self.table(None), array))
            yield Game.from_edges([(*pair, weight) for pair, weight in shuffled.items()], **named)
        else:
            named |= {"values": VALUE if self.form == "values" else None, "buyers": "right"}
            yield from (Game.from_values(costs=each, **named) for each in (self.table(None), array, shuffled))

    def as_tables(self, folder):
        """The command's arguments."""
        limits, fixed = self.keywords.get("pair_limits", {}), self.keywords.get("fixed")
        pairs = [(*pair, amount, *([limits[pair]] if limits else [])) for pair, amount in self.amounts.items()]
        headings = ["left", "right", "weight" if self.form == "weights" else "cost", *(["limit"] if limits else [])]
        arguments = [write_table(folder / "market.csv", headings, pairs), "--weight", headings[2]]
        arguments += ["--pair-limits", "limit"] if limits else []
        arguments += [] if self.form == "weights" else ["--minimize", "--buyers", "right"]
        arguments += ["--value", VALUE] if self.form == "values" else []
        for side in ("left", "right"):
            kinds = [kind for kind in ("quantities", "minimums") if f"{side}_{kind}" in self.keywords]
            columns = [[*map(as_text, self.keywords[f"{side}_{kind}"])] for kind in kinds]
            if kinds:
                rows = zip(getattr(self, side), *columns, strict=True)
                headings = [side, "quantity", "minimum"][: 1 + len(kinds)]
                arguments += [f"--{side}-table", write_table(folder / f"{side}.csv", headings, rows)]
        if fixed:
            rows = [(*pair, units) for pair, units in fixed.items()]
            arguments += ["--fixed", write_table(folder / "fixed.csv", ["left", "right", "quantity"], rows)]
        return arguments


def as_text(units):
    return "unlimited" if units == math.inf else units


def write_table(path, headings, rows):
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([headings, *rows])
    return path


def random_spec(rng, form, terms):
    """Every agent is in the first row or column, so a table of pairs names them all in order."""
    market = random_market(rng.random(), with_minimums=terms in ("minimums", "fixed"))
    left, right = (
        [f"{name}{at}" for at in range(len(each))] for name, each in zip("AB", market.quantities, strict=True)
    )
    cells = [
        (i, j) for i, row in enumerate(market.weights) for j, each in enumerate(row) if each is not None or not i * j
    ]
    weights = {(left[i], right[j]): market.weights[i][j] or 0 for i, j in cells}
    keywords = {}
    if terms != "none":
        keywords = {"left_quantities": market.quantities[0], "right_quantities": market.quantities[1]}
    if terms not in ("none", "quantities"):
        keywords["pair_limits"] = {pair: rng.choice([0, 1, 1, 1, 2]) for pair in weights}
    if market.minimums:
        keywords |= {"left_minimums": market.minimums[0], "right_minimums": market.minimums[1]}
    if terms == "fixed":
        keywords["fixed"] = {rng.choice(list(weights)): 1}
    if terms == "unlimited":
        keywords["left_quantities"][0] = math.inf
    amounts = weights if form == "weights" else {pair: VALUE - weight for pair, weight in weights.items()}
    return Spec(form, left, right, amounts, keywords)


def solvable_specs(rng, form, terms, count):
    while count:
        spec = random_spec(rng, form, terms)
        try:
            solution = equicore.solve(next(spec.games(rng)))
        except equicore.InvalidGame:
            continue
        if solution.trades:
            count -= 1
            yield spec


def solve_unpacked(server, game, concept, round_to):
    """The answer as decimal text, as other languages ask for it."""
    request = describe_run(SolveRequest(), game, concept, None, round_to, None)
    request.packed = False
    return get_solution(raw_stub(server.address).Solve(request).solution, data_of(game), None)


def money(solution):
    return {label: [(*each, each.left_gain) for each in solution.trades_at(label)] for label in solution.imputations}


def with_false_summary(solution):
    saved = json.loads(solution.to_json())
    summary = list(saved["summaries"].values())[-1]
    summary["least"] = str(Fraction(summary["least"]) + 1)
    return json.dumps(saved)


@pytest.mark.parametrize("terms", TERMS)
@pytest.mark.parametrize("form", FORMS)
def test_every_way_in_and_out_gives_one_answer_and_one_verdict(form, terms, server, tmp_path):
    rng = random.Random(form + terms)
    with Client(server.address) as client:
        for number, spec in enumerate(solvable_specs(rng, form, terms, 8)):
            game, *others = spec.games(rng)
            options = {"concept": rng.choice(CONCEPTS), "round_to": rng.choice([None, None, 1])}
            answer = equicore.solve(game, **options)
            for other in (*others, equicore.read_game(io.StringIO(game.to_json())), pickle.loads(pickle.dumps(game))):
                assert other == game, spec
                assert money(equicore.solve(other, **options)) == money(answer), spec
            for solution in (
                client.solve(game, **options),
                solve_unpacked(server, game, **options),
                list(client.stream_events(game, **options))[-1].solution,
                equicore.read_solution(io.StringIO(answer.to_json())),
                pickle.loads(pickle.dumps(answer)),
            ):
                assert (solution, money(solution)) == (answer, money(answer)), spec
            for text, is_true in ((answer.to_json(), True), (with_false_summary(answer), False)):
                verdict = equicore.verify(game, io.StringIO(text))
                assert (verdict.ok, client.verify(game, io.StringIO(text))) == (is_true, verdict), spec
            if number == 0:
                assert_the_command_agrees(spec, game, options, answer, client, server, tmp_path)


def assert_the_command_agrees(spec, game, options, answer, client, server, folder):
    (saved := folder / "game.json").write_text(game.to_json())
    flags = ["-c", options["concept"], *(["--round-to", 1] if options["round_to"] else [])]
    for market, name in (
        ([saved], "answer.json"),
        (spec.as_tables(folder), "answer.csv"),
        ([saved, "--server", server.address], "answer.xlsx"),
    ):
        result = equicore_command("solve", *market, *flags, "-o", folder / name)
        assert result.returncode == 0, result.stderr
        assert money(equicore.read_solution(folder / name)) == money(answer), (spec, name)
        assert equicore.verify(game, folder / name).ok and client.verify(game, folder / name).ok, (spec, name)
    (false := folder / "false.json").write_text(with_false_summary(answer))
    result = equicore_command("verify", saved, false)
    assert result.returncode == 1
    assert equicore.verify(game, false).reason.split(": ")[-1] in " ".join(result.stdout.split())


def test_a_false_second_split_fails_everywhere(client):
    game = Game.from_matrix([[5, 1], [1, 5]])
    solution = equicore.solve(game, "extremes")
    saved = json.loads(solution.to_json())
    saved["imputations"]["right-optimal"]["left"] = {"0": "-1", "1": "0"}
    false = {"right-optimal": equicore.Imputation({0: -1, 1: 0}, {0: 6, 1: 5})}
    for verify in (equicore.verify, client.verify):
        assert verify(game, solution)
        assert verify(game, io.StringIO(json.dumps(saved))).reason.startswith("right-optimal: The profit of")
        assert not verify(game, replace(solution, imputations=dict(solution.imputations) | false))
