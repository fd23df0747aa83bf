from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest
from scipy import sparse

import equicore
from tests.support import oracles
from tests.support.games import as_game, houses, random_matrix, vector


def test_the_sentences_for_a_tenant():
    game = houses()
    assert equicore.explain(game, equicore.solve(game), left="bob").sentences == (
        "bob is matched with barn, and gets 30 of their 100.",
        "Every best matching needs bob.",
        "Splits that no pair would walk away from give bob between 0 and 60.",
        "Any other partner already gets more than bob could offer.",
        "If bob got more, barn would get less, because bob and barn share 100.",
        "Then ann would have to get more, or barn and ann would deal with each other and share 110.",
        "Then loft would get less, because ann and loft share 70.",
        "But loft gets 30, no more than bob does, so bob cannot fairly get more than 30.",
    )


def test_an_agent_at_its_most_is_told_of_its_competitor_though_its_partner_is_poorer():
    game = equicore.Game.from_edges([("ann", "loft", 10), ("bob", "loft", 2)])
    told = equicore.explain(game, equicore.solve(game, "left-optimal"), left="ann")
    assert told.sentences[-1] == "It is competition that stops ann, not fairness: loft could turn to bob instead."


def test_a_long_chain_is_whole_as_data_and_short_in_words():
    matrix = 10 * (np.eye(31, 30, dtype=int) + np.eye(31, 30, -1, dtype=int))
    matrix[30, 29] = 7
    game = equicore.Game.from_matrix(matrix)
    explanation = equicore.explain(game, equicore.solve(game), left=0)
    assert (len(explanation.chain), explanation.limit, explanation.profit) == (61, "unmatched", 3)
    assert len(explanation.sentences) <= 15


def can_move(core, profits, position, more, bystanders):
    """By a linear program: whether the agent can move while the `bystanders` do not go the other way."""
    sign = 1 if more else -1
    objective = sign * (np.arange(core.size) == position)
    best = core.maximise(objective, sparse.csr_array(sign * np.eye(core.size)[bystanders]), sign * profits[bystanders])
    return sign * (best.x[position] - profits[position]) > 1e-6


@pytest.mark.parametrize("concept", ["leximin", "leximax", "extremes", "nucleolus"])
def test_each_chain_is_real_and_does_block(concept):
    limits = set()
    for seed in range(30):
        matrix = random_matrix(seed, 5)
        game, core = as_game(matrix, seed), oracles.Core(matrix)
        solution = equicore.solve(game, concept)
        profits, ends, roles = (
            vector(solution.imputation),
            (core.extreme(0), core.extreme(1)),
            oracles.classify(matrix),
        )
        for position in range(core.size):
            side, agent = ("left", position) if position < len(matrix) else ("right", position - len(matrix))
            told = equicore.explain(game, solution, **{side: agent})
            assert told.role == roles[side == "right"][agent]
            assert [told.lowest, told.highest] == pytest.approx(sorted(end[position] for end in ends))
            assert_outside_option(told, matrix, solution)
            assert_chain_is_forced(told, game, solution)
            more = told.direction == "more"
            bystanders = (profits <= profits[position]) if more else (profits >= profits[position])
            if told.limit in ("zero", "unmatched"):
                bystanders = np.zeros(core.size, bool)
            assert can_move(core, profits, position, more, bystanders) == (told.limit == "none"), (seed, position)
            is_at_its_end = told.profit == (told.highest if more else told.lowest)
            assert (told.limit in ("zero", "unmatched")) == is_at_its_end, (seed, position)
            assert not (is_at_its_end and "fairly" in str(told))
            limits.add(told.limit)
    assert {"zero", "unmatched", "richer" if concept == "leximax" else "poorer"} <= limits
    assert ("none" in limits) == (concept in ("extremes", "nucleolus"))


def assert_outside_option(told, matrix, solution):
    line, paid = (
        (matrix[told.agent.id], solution.right)
        if told.agent.side == "left"
        else (matrix[:, told.agent.id], solution.left)
    )
    offers = {
        other: int(weight) - paid[other]
        for other, weight in enumerate(line)
        if weight and other != (told.partner or [0, None])[1]
    }
    assert told.outside_value == max([Fraction(0), *offers.values()])
    assert told.outside_option is None or offers[told.outside_option.id] == told.outside_value


def assert_chain_is_forced(told, game, solution):
    for before, after in pairwise(told.chain):
        team = tuple(link.agent.id for link in sorted((before, after), key=lambda link: link.agent.side))
        assert before.profit + after.profit == game.weight(*team) > 0
        assert before.gains != after.gains
        assert not before.gains or team in list(solution.matching)
    if told.chain:
        first, last = told.chain[0], told.chain[-1]
        assert (first.agent, first.gains) == (told.agent, told.direction == "more")
        matched = [pair[last.agent.side == "right"] for pair in solution.matching]
        assert {
            "zero": last.profit == 0 and not last.gains,
            "unmatched": last.agent.id not in matched and last.gains,
            "poorer": last.profit <= first.profit and not last.gains,
            "richer": last.profit >= first.profit and last.gains,
        }[told.limit]


def test_bad_questions_are_refused():
    game, solution = houses(), equicore.solve(houses())
    for options, message in (
        ({}, "exactly one"),
        ({"left": "ann", "right": "loft"}, "exactly one"),
        ({"right": "ann"}, "not an agent"),
    ):
        with pytest.raises(equicore.InvalidGame, match=message):
            equicore.explain(game, solution, **options)
    with pytest.raises(equicore.InvalidGame, match="outside this game's core"):
        equicore.explain(equicore.Game.from_matrix([[70, 150], [0, 100]], game.left, game.right), solution, left="ann")
