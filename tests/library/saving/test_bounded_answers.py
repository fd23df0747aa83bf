"""Saving, reading and auditing answers with limits, minimums, fixed deals and unlimited quantities."""

import io
import json
import math
import random
from contextlib import suppress
from fractions import Fraction

import pytest

import equicore
from equicore import Game, InvalidGame
from equicore.inputs.game import data_of, words_of
from equicore.results.solution import outcome_of
from equicore.run.verifying import check_statement, conclude
from equicore.saving.sources import read_statement
from equicore.saving.table_writer import comparison_rows, profit_rows, solution_rows, write_csv
from equicore.saving.workbook_writer import sheets_of, write_workbook
from tests.support.bounded_games import TENDER, varied_games

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
CLAIMS = ("leximin", "leximax", "min-spread", "left-optimal", "right-optimal")


def as_csv(rows):
    write_csv(text := io.StringIO(), rows)
    return io.BytesIO(text.getvalue().encode())


def as_workbook(game, solutions):
    write_workbook(file := io.BytesIO(), sheets_of([outcome_of(each, words_of(game)) for each in solutions]))
    return io.BytesIO(file.getvalue())


def faults(game, file):
    """As the command finds them."""
    steps = check_statement(game, read_statement(file, data_of(game))[0], None, Fraction(0))
    verdicts = conclude(steps, lambda question: question.put_to(equicore))
    return {label: each.reason for label, each in verdicts.items() if not each}


def deals_of(trades):
    return {(str(each.left), str(each.right)): (*each[2:], each.left_gain, each.right_gain) for each in trades}


def totals_of(imputation):
    sides = imputation.left, imputation.right
    return [{str(agent): total for agent, total in side.totals.items() if total} for side in sides]


def test_games_come_back_equal():
    for seed, game in varied_games(range(120)):
        again = equicore.read_game(io.StringIO(game.to_json()))
        assert again == game, seed
        assert equicore.solve(again) == equicore.solve(game), seed


def test_a_saved_game_breaks_ties_as_the_first_did():
    solved = 0
    for rng in map(random.Random, range(300)):
        weights, limits = ([rng.choices(each, k=4) for _ in range(4)] for each in ([-3, 0, 1, 1, 1, 2], [0, 1, 1, 2]))
        units = {"left_quantities": 2, "right_quantities": 2, "left_minimums": rng.choices([0, 1], k=4)}
        game = Game.from_matrix(weights, pair_limits=limits, **units)
        with suppress(equicore.Infeasible):
            deals = deals_of(equicore.solve(game).trades)
            assert deals_of(equicore.solve(equicore.read_game(game.to_json())).trades) == deals
            solved += 1
    assert solved > 200


def test_json_comes_back_equal_and_passes_its_audit():
    for seed, game in varied_games(range(60)):
        for concept, solution in equicore.compare(game, round_to=1 if seed % 4 == 0 else None).items():
            again = equicore.read_solution(io.StringIO(solution.to_json()))
            assert again == solution, (seed, concept)
            assert totals_of(again.imputation) == totals_of(solution.imputation), (seed, concept)
            assert again.unmatched == solution.unmatched, (seed, concept)
            assert not faults(game, io.StringIO(solution.to_json())), (seed, concept)


def test_every_claim_is_accepted_in_every_form():
    for seed, game in varied_games(range(60)):
        for claim in CLAIMS:
            solution = equicore.solve(game, claim)
            forms = [solution, io.StringIO(solution.to_json()), as_csv(solution_rows(solution))]
            forms += (
                [random.Random(seed).sample(list(solution.trades), len(solution.trades))] if solution.trades else []
            )
            for form in forms:
                assert (verdict := equicore.verify(game, form, claim)), (seed, claim, verdict.reason)


def test_tables_keep_the_deals_and_totals():
    for seed, game in varied_games(range(60)):
        concepts = ["leximin", "extremes"][: 1 + seed % 5 % 2]
        solutions = list(equicore.compare(game, concepts, round_to=1 if seed % 4 == 0 else None).values())
        if not solutions[0].trades:
            continue
        assert not faults(game, as_workbook(game, solutions)), seed
        assert not faults(game, as_csv(comparison_rows(solutions))), seed
        for file, held in (
            (as_workbook(game, solutions), solutions),
            (as_csv(solution_rows(solutions[-1])), solutions[-1:]),
        ):
            again = equicore.read_solution(file)
            assert equicore.verify(game, again), seed
            for solution in held:
                for label, imputation in solution.imputations.items():
                    assert deals_of(again.trades_at(label)) == deals_of(solution.trades_at(label)), seed
                    assert totals_of(again.imputations[label]) == totals_of(imputation), seed


def test_deals_that_are_not_the_best_never_pass():
    for seed, game in varied_games(range(150)):
        solution, rng = equicore.solve(game), random.Random(seed)
        rows = [
            {"left": each.left, "right": each.right, "quantity": each.quantity}
            | {"left_gain": each.left_gain, "right_gain": each.right_gain}
            for each in solution.trades
        ]
        if len(rows) < 2:
            continue
        dropped = rows.pop(rng.randrange(len(rows)))
        if dropped["left_gain"] + dropped["right_gain"]:
            assert not equicore.verify(game, rows), seed


@pytest.mark.parametrize(
    ("keywords", "version"),
    [
        ({"left_minimums": 1}, 2),
        ({"pair_limits": 2}, 2),
        ({"pair_limits": 1}, 3),
        ({"right_minimums": "all", "left_quantities": 1}, 3),
        ({"left_quantities": math.inf}, 3),
    ],
)
def test_the_version_rises_only_where_an_older_reader_would_go_wrong(keywords, version):
    quantities = {"left_quantities": 2, "right_quantities": 2} | keywords
    quantities |= {"right_quantities": 1} if "right_minimums" in keywords else {}
    weights = [[9, 4], [5, -8]] if version == 3 else [[9, 4], [5, 8]]
    weights = [[9, -4], [-5, -8]] if "right_minimums" in keywords else weights
    assert json.loads(equicore.solve(Game.from_matrix(weights, **quantities)).to_json())["format_version"] == version


def tender_with(change):
    document = json.loads(equicore.solve(TENDER).to_json())
    change({(each["left"], each["right"]): each for each in document["trades"]["leximin"]}, document)
    return equicore.verify(TENDER, io.StringIO(json.dumps(document)))


def repriced(deal, rise):
    units = Fraction(deal["quantity"])
    for kind, change in (("price", rise), ("left_gain", rise * units), ("right_gain", -rise * units)):
        deal[kind] = str(Fraction(deal[kind]) + change)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda deals, _: deals["Ace", "York"].update(quantity="1"), "'Ace' and 'York' trade 1, but their fixed deal"),
        (lambda deals, all: all["trades"]["leximin"].remove(deals["Ace", "York"]), "'Ace' and 'York', for 2, is miss"),
        (lambda deals, _: repriced(deals["Ace", "York"], 1), "the rule for a fixed deal it is 70"),
        (lambda deals, _: deals["Cob", "Leeds"].update(quantity="1"), "'Cob' trades 1, below its minimum of 2"),
        (lambda deals, _: deals["Bolt", "Leeds"].update(price="31"), "in the deal of 'Bolt' and 'Leeds'"),
        (lambda deals, _: repriced(deals["Bolt", "Leeds"], 1), "'Bolt'"),
        (lambda _, all: all["totals"]["leximin"]["left"].update(Bolt="1"), "for 'Bolt', 'gain in all' is given as 1"),
        (lambda _, all: all["quantities"]["left"].update(Bolt="9"), "for 'Bolt', 'quantity' is not given as unlimited"),
        (
            lambda deals, _: (deals["Bolt", "Leeds"].update(quantity="4"), deals["Ace", "Leeds"].update(quantity="0")),
            "'Bolt' and 'Leeds' trade 4, above their limit of 3",
        ),
    ],
)
def test_each_falsehood_is_named(change, said):
    assert tender_with(lambda *_: None)
    verdict = tender_with(change)
    assert not verdict
    assert said in verdict.reason


def test_a_table_made_by_hand():
    rows = [tuple(each) for each in equicore.solve(TENDER).trades]
    assert equicore.verify(TENDER, rows, "leximin")
    twice = [*(row for row in rows if row[:2] != ("Ace", "Leeds")), ("Bolt", "Leeds", 1, 50)]
    with pytest.raises(InvalidGame, match="'Bolt' and 'Leeds' trade 4, above their limit of 3"):
        equicore.verify(TENDER, twice)
    fewer = [(*row[:2], 2, row[3]) if row[:2] == ("Bolt", "Leeds") else row for row in rows]
    assert not equicore.verify(TENDER, fewer)


def test_partners_without_quantities_are_enough_where_no_deal_is_at_its_limit():
    for seed, game in varied_games(range(80)):
        solution = equicore.solve(game)
        if "at limit" not in solution.to_json():
            assert not faults(game, as_csv(profit_rows(solution.matching, solution.imputations))), seed


def test_a_loss_is_borne_only_up_to_the_minimum():
    game = Game.from_matrix([[-4, -4]], left_quantities=2, left_minimums=1)
    rows = [{"left": 0, "right": right, "left_gain": -4, "right_gain": 0} for right in (0, 1)]
    assert equicore.verify(game, rows[:1])
    assert "0 loses 4 on a unit, but trades 2 where its minimum is 1" in equicore.verify(game, rows).reason


@pytest.mark.parametrize(("money", "units"), [(10**17, 1), (10**25, 1), (1, 10**16), (10**9, 10**9)])
def test_a_workbook_passes_though_its_amounts_have_more_digits_than_it_holds(money, units, share):
    for seed in share(range(24)):
        rng = random.Random(seed)
        weights = [[rng.randrange(money, 9 * money) for _ in range(4)] for _ in range(3)]
        left, right = ([rng.randrange(units, 4 * units) for _ in range(count)] for count in (3, 4))
        limits = {"pair_limits": units} if seed % 2 else {}
        game = Game.from_matrix(weights, left_quantities=left, right_quantities=right, exact=True, **limits)
        assert faults(game, as_workbook(game, [equicore.solve(game)])) == {}, seed


def test_large_amounts_of_money_do_not_excuse_a_wrong_quantity():
    weights = [[10**17 + 1]]
    sold, smaller = (Game.from_matrix(weights, left_quantities=each, right_quantities=each) for each in (3, 2))
    assert "trades more than its quantity of 2" in str(faults(smaller, as_workbook(sold, [equicore.solve(sold)])))


def test_a_name_that_escapes_make_too_long_for_a_cell_is_refused():
    game = Game.from_matrix([[1]], left=["_x0041_" * 3000])
    with pytest.raises(InvalidGame, match="longer than a cell holds, once what looks like an escape"):
        as_workbook(game, [equicore.solve(game)])
