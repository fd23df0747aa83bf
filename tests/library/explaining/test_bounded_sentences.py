"""Each figure that `explain` states for a market with limits or minimums, against linear programs."""

import dataclasses
import re
from fractions import Fraction
from functools import cache, partial

import pytest

import equicore
from equicore import Game
from tests.support.bounded_oracle import Stable, random_market

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


class Facts:
    """A market and one answer to it. An agent is (side, position)."""

    def __init__(self, market, solution, stable, units_used):
        self.market, self.stable, self.units_used = market, stable, units_used
        self.trades = {each[:2]: each for each in solution.trades}

    def deals(self, agent):
        return [trade for pair, trade in self.trades.items() if pair[agent[0]] == agent[1]]

    def gains(self, agent):
        return [(each.right_gain if agent[0] else each.left_gain) / each.quantity for each in self.deals(agent)]

    def sold(self, agent):
        return sum(each.quantity for each in self.deals(agent))

    def quantity(self, agent):
        return self.market.quantities[agent[0]][agent[1]]

    def least(self, agent):
        return min(self.gains(agent) + [0] * (self.sold(agent) < max(self.quantity(agent), 1)))

    def weight(self, one, other):
        return self.market.weights[min(one, other)[1]][max(one, other)[1]]

    def trade(self, one, other):
        return self.trades.get((min(one, other)[1], max(one, other)[1]))

    def gain_in(self, agent, other):
        return self.gains(agent)[self.deals(agent).index(self.trade(agent, other))]

    def is_full(self, one, other):
        return self.trade(one, other).quantity == self.market.limit(*self.trade(one, other)[:2])

    def is_tight(self, one, other):
        return self.least(one) + self.least(other) == self.weight(one, other)

    def offers(self, agent):
        others = [(1 - agent[0], team[1 - agent[0]]) for team in self.market.teams if team[agent[0]] == agent[1]]
        return {each: self.weight(agent, each) - self.least(each) for each in others if not self.trade(agent, each)}

    def span(self, agent):
        """Of its least gain. The stable splits are a lattice, so all of one side's gains are greatest together."""
        ends = [
            self.stable.ranges[2 * at + agent[0]] for at, pair in enumerate(self.trades) if pair[agent[0]] == agent[1]
        ]
        ends += [(0, 0)] * (self.sold(agent) < self.quantity(agent))
        return pytest.approx([min(each) for each in zip(*ends, strict=True)], abs=1e-6)

    def is_at_its_end(self, agent, direction):
        return abs(self.span(agent).expected[direction == "more"] - self.least(agent)) < 1e-6

    def added_by(self, agent, units):
        quantities = [list(each) for each in self.market.quantities]
        quantities[agent[0]][agent[1]] += units
        return dataclasses.replace(self.market, quantities=tuple(quantities)).worth - self.market.worth

    def claims(self, who, direction):
        """By the pattern of a sentence, in which A is an agent and N a number: whether it is true."""
        least, gains, weight = self.least, self.gains, self.weight
        return {
            "A has a quantity of 0, .*": lambda a: self.quantity(a) == 0,
            "A is not matched, and gets 0.": lambda a: self.sold(a) == 0,
            "A trades N of a quantity of N: .*": lambda a, sold, has: (sold, has) == (self.sold(a), self.quantity(a)),
            "That gives A N in all(?:, or N a unit. What follows is for one unit)?.": lambda a, total, each: (
                total == sum(gain * deal.quantity for gain, deal in zip(gains(a), self.deals(a), strict=True))
                and (each is None or set(gains(a)) == {each} == {least(a)})
            ),
            "The deal with A stands at its limit.*: A gains N a unit.": lambda b, a, own: (
                self.is_full(a, b) and self.gain_in(a, b) == own
            ),
            "What follows is for the unit that gains least, N.": lambda own: own == least(who) == min(gains(who)),
            "What follows is for a unit that is left over, which gains N.": lambda own: (
                own == least(who) == 0 and self.sold(who) < self.quantity(who)
            ),
            "As deals at their limits have prices of their own, .*": lambda: self.market.limits is not None,
            "Every best matching needs (?:all that )?A(?: has)?.": lambda a: self.units_used(a)[0] == self.quantity(a),
            "(?:Some best matchings use|A best matching can do without part of what) A .*": lambda a: (
                self.units_used(a)[0] < self.quantity(a) and self.units_used(a)[1] > 0
            ),
            "No best matching uses A.": lambda a: self.units_used(a)[1] == 0,
            "Every split .* gives A (?:a least gain of )?exactly N.": lambda a, own: [own, own] == self.span(a),
            "Splits .* give A (?:a least gain of )?between N and N.": lambda a, *ends: list(ends) == self.span(a),
            "One more unit of A would add N to .*, and one fewer would take away N.": lambda a, more, fewer: (
                (more, -fewer) == (self.added_by(a, 1), self.added_by(a, -1))
            ),
            "Any other partner already gets more than A could offer.": lambda a: all(
                each < min(least(a), 0) for each in self.offers(a).values()
            ),
            "The next best option is A: with A gaining as much as now, A would get N.": lambda b, _, a, own: (
                self.offers(a)[b] == own == max(self.offers(a).values())
            ),
            "A makes a loss of N a unit, because it must trade its minimum.": lambda a, loss: (
                -loss == least(a) and self.sold(a) == self.market.minimum(*a)
            ),
            "That is what it takes to draw A from a better deal with A.": lambda a, b: (
                self.trade(who, a) and b != who and self.is_tight(a, b)
            ),
            "That is what it takes to keep its partners .*": lambda: self.is_at_its_end(who, "more"),
            "Nothing but the chosen split .* stops A from .*": lambda a: not self.is_at_its_end(a, direction),
            "(?:If .*,|Then) A would get .*, because A and A share N.": (
                lambda _, a, b, both: self.trade(a, b) and weight(a, b) == both
            ),
            "(?:If .*,|Then) A would have to get more, or A and A would deal with each other and share N.": (
                lambda _, a, b, both: not self.trade(a, b) and self.is_tight(a, b) and weight(a, b) == both
            ),
            "(?:But )?A has (?:no partner to get|a unit that finds no partner).*, so A cannot .* than N.": (
                lambda b, a, own: self.sold(b) < self.quantity(b) and self.is_held(a, own, direction)
            ),
            "(?:But )?A could gain only from a partner who may lose no more .*, so A cannot .* than N.": (
                lambda b, a, own: self.is_held(a, own, direction)
            ),
            "(?:But )?A gets N( in that deal)? already(?:, as under leximin)?, so A cannot .* than N.": (
                lambda b, its, deal, a, own: self.gets(b, its, deal) and its <= 0 and self.is_held(a, own, direction)
            ),
            "But A gets N( in that deal)?, no more than A does, so A cannot fairly get more than N.": (
                lambda b, its, deal, a, _, own: a != b and self.gets(b, its, deal) and its <= own == least(a)
            ),
            "But A gets N( in that deal)?, no less than A does, so A cannot fairly get less than N.": (
                lambda b, its, deal, a, _, own: a != b and self.gets(b, its, deal) and its >= own == least(a)
            ),
            "It is competition that protects A, not fairness: A would gladly offer as much.": lambda a, b: (
                self.is_tight(a, b) and not self.trade(a, b)
            ),
            "It is competition that stops A, not fairness: A could turn to A instead.": (
                lambda a, b, c: self.trade(a, b) and self.is_tight(b, c) and not self.trade(b, c)
            ),
            "It is competition that stops A, not fairness: A could trade more with A instead.": (
                lambda a, b, c: self.trade(a, b) and a != c and self.is_tight(b, c) and not self.is_full(b, c)
            ),
            "That holds in every split .*": lambda: self.is_at_its_end(who, direction),
        }

    def gets(self, agent, gain, in_one_deal):
        return gain in self.gains(agent) if in_one_deal else gain == self.least(agent)

    def is_held(self, agent, gain, direction):
        return gain == self.least(agent) and self.is_at_its_end(agent, direction)


def units_used_by(market, agent):
    """The least and the most, in a best matching."""
    return market.span(lambda team: team[agent[0]] == agent[1])


def check_sentences(facts, who, told):
    """Returns the patterns that were met."""
    claims, met = facts.claims(who, told.direction), set()
    for sentence in told.sentences:
        matches = [(each, found) for each in claims if (found := re.fullmatch(as_regex(each), sentence))]
        assert len(matches) == 1, sentence
        pattern, match = matches[0]
        assert claims[pattern](*map(as_value, match.groups())), (sentence, str(told))
        met.add(pattern)
    return met


@cache
def as_regex(pattern):
    pattern = re.sub(r"\bA\b(?! best)", r"((?:left|right) \\d)", pattern)
    return re.sub(r"\bN\b", r"(-?[\\d.]*\\d)", pattern)


def as_value(text):
    if text is not None and re.fullmatch(r"(left|right) \d", text):
        return int(text.startswith("right")), int(text[-1])
    return Fraction(text) if text is not None and re.fullmatch(r"-?[\d.]+", text) else text


def test_each_sentence_is_true_and_no_chain_names_an_agent_twice():
    met = set()
    for seed in range(100):
        market = random_market(seed, with_minimums=seed % 2)
        if market.worth is None:
            continue
        game = market.game()
        leximin = equicore.solve(game)
        stable = Stable(market, {each[:2]: each.quantity for each in leximin.trades})
        stable.set_floors(
            [gain / each.quantity for each in leximin.trades for gain in (each.left_gain, each.right_gain)]
        )
        units_used = cache(partial(units_used_by, market))
        for solution in (leximin, equicore.solve(game, ("leximax", "left-optimal", "right-optimal")[seed % 3])):
            facts = Facts(market, solution, stable, units_used)
            for side, word in enumerate(("left", "right")):
                for position in range(len(market.quantities[side])):
                    told = equicore.explain(game, solution, **{word: position})
                    assert len({link.agent for link in told.chain}) == len(told.chain), seed
                    met |= check_sentences(facts, (side, position), told)
    assert facts.claims(None, None).keys() - met == set()


def told(game, round_to=None, **agent):
    return equicore.explain(game, equicore.solve(game, round_to=round_to), **agent)


def test_an_agent_is_not_its_own_rival():
    game = Game.from_matrix([[2, 8], [6, 4]], right_quantities=[3, 2], right_minimums={1: 2})
    assert [link.agent for link in told(game, right=1).chain].count(("right", 1)) == 1


def test_a_unit_that_is_left_over_is_told_apart_from_one_that_trades():
    game = Game.from_matrix([[10]], left_quantities=2, right_quantities=2, pair_limits=1)
    assert "What follows is for a unit that is left over, which gains 0." in told(game, left=0).sentences


def test_an_agent_whose_only_unit_is_in_a_fixed_deal_has_a_partner():
    explanation = told(Game.from_matrix([[4, 6]], fixed={(0, 0): 1}), left=0)
    assert explanation.partner == ("right", 0)
    assert explanation.sentences[-1] == "left 0 has no other unit to bargain with."


def test_nothing_is_said_of_one_more_unit_where_a_limit_would_hold_it_back():
    assert "One more unit" not in str(told(Game.from_matrix([[16]], right_quantities=2, pair_limits=1), left=0))


def test_a_rounded_answer_with_a_fixed_deal_is_explained():
    game = Game.from_values(costs=[[40], [70]], left_quantities=2, right_quantities=3, fixed={(0, 0): 1})
    assert told(game, round_to=10, left=0).profit == equicore.solve(game, round_to=10).left[0]
