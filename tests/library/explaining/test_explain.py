import re
from collections import Counter
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest
from scipy import sparse

import equicore
from tests.support import oracles
from tests.support.games import as_game, houses, random_matrix, random_quantities, vector


def test_the_sentences_for_a_tenant():
    game = houses()
    assert equicore.explain(game, equicore.solve(game), left="bob").sentences == (
        "bob is matched with barn, and gets 30 of their 100.",
        "Every best matching needs bob.",
        "Splits that no pair would walk away from give bob between 0 and 60.",
        "One more unit of bob would add 0 to what all the deals gain, and one fewer would take away 60.",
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
    assert len(explanation.sentences) <= 16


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


class Facts:
    """Checks each sentence about one agent against the market's own numbers. Agents are called L0, R0, L1, …"""

    def __init__(self, matrix, quantities, solution, ends):
        self.names = [f"{side}{at}" for side, count in zip("LR", matrix.shape, strict=True) for at in range(count)]
        self.quantity = dict(zip(self.names, np.concatenate(quantities).tolist(), strict=True))
        self.profit = dict(solution.left) | dict(solution.right)
        self.span = {name: sorted(end[at] for end in ends) for at, name in enumerate(self.names)}
        self.traded = Counter({frozenset(trade[:2]): trade.quantity for trade in solution.trades})
        self.weight = Counter(
            {
                frozenset((f"L{row}", f"R{column}")): int(weight)
                for (row, column), weight in np.ndenumerate(matrix)
                if quantities[0][row] and quantities[1][column]
            }
        )
        self.seen = set()

    def sold(self, name):
        return sum(units for pair, units in self.traded.items() if name in pair)

    def is_tight(self, one, other, shared=None):
        weight = self.weight[frozenset((one, other))]
        return self.profit[one] + self.profit[other] == weight > 0 and shared in (None, weight)

    def trade(self, one, other):
        return self.traded[frozenset((one, other))]

    def offers(self, name):
        others = (each for each in self.names if self.weight[frozenset((name, each))] and not self.trade(name, each))
        return {each: self.weight[frozenset((name, each))] - self.profit[each] for each in others}

    def at_an_end(self, name, direction):
        return self.profit[name] == pytest.approx(self.span[name][direction == "more"], abs=1e-6)

    def claims(self, who, told):
        """By the pattern of a sentence, in which A is an agent and N a number: whether it is true."""
        profit, span, quantity, direction = self.profit, self.span[who], self.quantity, told.direction
        return {
            "A has a quantity of 0, and so takes no part and gets 0.": lambda a: quantity[a] == 0 == profit[a],
            "A is not matched, and gets 0.": lambda a: self.sold(a) == profit[a] == 0 < quantity[a],
            "A is matched with A, and gets N of their N.": lambda a, b, own, shared: (
                self.trade(a, b) and profit[a] == own and self.is_tight(a, b, shared)
            ),
            "A trades N of a quantity of N: (.*).": lambda a, sold, has, deals: (
                (self.sold(a), quantity[a]) == (sold, has)
                and all(self.trade(a, b) == int(units) for units, b in re.findall(r"(\d+) with (\w+)", deals))
            ),
            "That gives A N in all, or N a unit. What follows is for one unit.": lambda a, in_all, own: (
                (profit[a] * self.sold(a), profit[a]) == (in_all, own)
            ),
            "Every best matching needs (?:all that )?A(?: has)?.": lambda a: span[1] > 1e-6,
            "Some best matchings use A and others do as well without, .*": lambda a: told.role == "viable",
            "A best matching can do without part of what A has, .*": lambda a: span[1] < 1e-6,
            "No best matching uses A.": lambda a: told.role == "subpar" and not self.sold(a),
            "Every split that no pair would walk away from gives A exactly N.": lambda a, own: (
                span == pytest.approx([own, own], abs=1e-6)
            ),
            "Splits that no pair would walk away from give A between N and N.": lambda a, *ends: (
                span == pytest.approx(list(ends), abs=1e-6)
            ),
            "One more unit of A would add N to what all the deals gain, and one fewer would take away N.": (
                lambda a, *ends: span == pytest.approx(list(ends), abs=1e-6)
            ),
            "Any other partner already gets more than A could offer.": lambda a: (
                max(self.offers(a).values(), default=-1) < 0
            ),
            "The next best option is A: with A gaining as much as now, A would get N.": lambda b, _, a, own: (
                self.offers(a)[b] == own == max(self.offers(a).values())
            ),
            "Nothing but the chosen split .* stops A from getting a little .*": lambda a: (
                not self.at_an_end(a, direction)
            ),
            "(?:If .*,|Then) A would get (?:less|more), because A and A share N.": lambda _, a, b, shared: (
                self.trade(a, b) and self.is_tight(a, b, shared)
            ),
            "(?:If .*,|Then) A would have to get more, or A and A would deal with each other and share N.": (
                lambda _, a, b, shared: not self.trade(a, b) and self.is_tight(a, b, shared)
            ),
            "(?:But )?A has no partner to get anything from, so A cannot get .* than N.": lambda b, a, own: (
                self.sold(b) == 0 < quantity[b] and profit[a] == own
            ),
            "(?:But )?A has a unit that finds no partner, so A cannot get .* than N.": lambda b, a, own: (
                self.sold(b) < quantity[b] and profit[a] == own
            ),
            "(?:But )?A gets 0 already, so A cannot get .* than N.": lambda b, a, own: (
                profit[b] == 0 and profit[a] == own and self.at_an_end(a, direction)
            ),
            "But A gets N, no more than A does, so A cannot fairly get more than N.": lambda b, its, a, _, own: (
                a != b and profit[b] == its <= own == profit[a]
            ),
            "But A gets N, no less than A does, so A cannot fairly get less than N.": lambda b, its, a, _, own: (
                a != b and profit[b] == its >= own == profit[a]
            ),
            "It is competition that protects A, not fairness: A would gladly offer as much.": lambda a, b: (
                self.is_tight(a, b) and not self.trade(a, b) and self.at_an_end(a, "less")
            ),
            "It is competition that stops A, not fairness: A could (turn to|trade more with) A instead.": (
                lambda a, b, move, c: (
                    self.trade(a, b)
                    and self.is_tight(b, c)
                    and bool(self.trade(b, c)) == (move != "turn to")
                    and a != c
                )
            ),
            "That holds in every split that no pair would walk away from, .*": lambda: self.at_an_end(who, direction),
        }

    def check(self, who, told):
        claims = self.claims(who, told)
        for sentence in told.sentences:
            found = {
                pattern: match for pattern in claims if (match := re.fullmatch(as_regex(pattern), sentence)) is not None
            }
            assert len(found) == 1, sentence
            ((pattern, match),) = found.items()
            self.seen.add(pattern)
            assert claims[pattern](*(Fraction(each) if is_figure(each) else each for each in match.groups())), sentence
        return set(claims)


def as_regex(pattern):
    pattern = re.sub(r"\bA\b(?! best)", r"([LR]\\d)", pattern)
    return re.sub(r"\bN\b", r"([\\d.]*\\d)", pattern)


def is_figure(text):
    return bool(re.fullmatch(r"[\d.]+", text))


def test_the_facts_behind_each_sentence():
    seen = set()
    for seed in range(70):
        matrix = random_matrix(seed, 4)
        quantities = random_quantities(seed, matrix.shape) if seed % 7 else [np.ones(n, int) for n in matrix.shape]
        copies = oracles.Copies(matrix, *quantities)
        if not copies.matrix.any():
            continue
        ends = [copies.per_unit(oracles.Core(copies.matrix).extreme(side)) for side in (0, 1)]
        ids = ([f"{side}{at}" for at in range(count)] for side, count in zip("LR", matrix.shape, strict=True))
        units = {"left_quantities": quantities[0], "right_quantities": quantities[1]}
        game = equicore.Game.from_matrix(matrix, *ids, **units)
        for concept in ("leximin", "leximax", "left-optimal"):
            solution = equicore.solve(game, concept)
            facts = Facts(matrix, quantities, solution, ends)
            for who in facts.names:
                told = equicore.explain(game, solution, **{"left" if who[0] == "L" else "right": who})
                patterns = facts.check(who, told)
            seen |= facts.seen
    assert seen == patterns


@pytest.mark.parametrize("terms", [{}, {"right_minimums": "all"}], ids=["plain", "bounded"])
def test_an_explanation_that_rests_on_an_assumed_value_says_so(terms):
    game = equicore.Game.from_values(costs=[[40], [50]], buyers="right", **terms)
    solution = equicore.solve(game)
    buyer, seller = (equicore.explain(game, solution, **{side: 0}).sentences[-1] for side in ("right", "left"))
    assert buyer == "These gains count from an assumed value of 51, and are not money made."
    assert seller == "What a pair shares counts from an assumed value of 51."
