"""A solution reads back from its files as the same deals."""

import fcntl
import io
import json
import pickle
from functools import partial

import pytest

import equicore
from equicore.presentation.words import Words
from equicore.results.solution import outcome_of
from equicore.saving.table_writer import solution_rows, write_csv
from equicore.saving.whole_files import whole_file
from equicore.saving.workbook_writer import sheets_of, write_workbook
from tests.support.commands import equicore_command as run
from tests.support.games import EXACT, any_game, freight
from tests.support.tools import ROOT

pytestmark = pytest.mark.filterwarnings("ignore")
CONCEPTS = (*EXACT, "nash-welfare")


def deals(solution, spell=lambda agent: agent, number=lambda amount: amount):
    return {
        label: sorted(
            (
                spell(each.left),
                spell(each.right),
                *(amount and number(amount) for amount in (*each[2:], each.left_gain, each.right_gain)),
            )
            for each in solution.trades_at(label)
        )
        for label in solution.imputations
    }


def test_any_solution_reads_back_from_json_as_itself():
    for seed in range(200):
        solution = equicore.solve(game := any_game(seed), CONCEPTS[seed % len(CONCEPTS)])
        back = equicore.read_solution(solution.to_json())
        assert (back, deals(back), back.to_json()) == (solution, deals(solution), solution.to_json()), seed
        assert (back.unmatched, back.paid, back.cost) == (solution.unmatched, solution.paid, solution.cost), seed
        assert equicore.verify(game, pickle.loads(pickle.dumps(back))), seed


def test_any_solution_reads_back_from_csv_and_a_workbook_as_the_same_deals():
    for seed in range(80):
        solution = equicore.solve(game := any_game(seed), EXACT[seed % len(EXACT)])
        if not solution.matching:
            continue
        write_csv(text := io.StringIO(), solution_rows(solution))
        back = equicore.read_solution(io.StringIO(text.getvalue()))
        assert deals(back) == deals(solution, str), seed
        assert (back.worth, back.paid, bool(equicore.verify(game, back))) == (solution.worth, solution.paid, True), seed
        is_exact = write_workbook(book := io.BytesIO(), sheets_of([outcome_of(solution, Words.of_market(game.buyers))]))
        back = equicore.read_solution(io.BytesIO(book.getvalue()))
        assert back.buyers in (None, solution.buyers), seed
        if is_exact:
            assert deals(back) == deals(solution, str), seed
        near = partial(pytest.approx, abs=1e-12 * float(max(solution.worth, solution.paid or 0)))
        assert deals(back, str, float) == deals(solution, str, near), seed


@pytest.mark.parametrize("path", sorted(ROOT.glob("tests/release/0.*/*-*.json")), ids=lambda path: path.name)
def test_what_a_release_saved_opens(path):
    document = json.loads(path.read_text())
    if "imputations" in document:
        assert json.loads(equicore.read_solution(path).to_json()) == document
        assert deals(equicore.read_solution(path.with_suffix(".csv"))) == deals(equicore.read_solution(path))
    elif "solutions" not in document:
        with pytest.raises(equicore.InvalidGame, match=r"expected a saved solution|is not a number"):
            equicore.read_solution(path)


def test_a_file_that_contradicts_itself_is_refused():
    saved = equicore.solve(freight()).to_json()
    for false, message in (
        (saved.replace('"left_gain": "', '"left_gain": "1', 1), "the left_gain does not agree with the rest"),
        (saved.replace('["ace", "A"]', '["bolt", "A"]'), "lists of the deals are not the same"),
        (saved.replace('["ace", "A"]', '["eve", "A"]'), "'eve' is not among its left agents"),
    ):
        with pytest.raises(equicore.InvalidGame, match=message):
            equicore.read_solution(false)


def test_library_sdk_and_command_give_the_same_deals(server, client, tmp_path):
    for seed in range(6):
        (tmp_path / "market.json").write_text((game := any_game(seed)).to_json())
        solution = equicore.solve(game)
        assert deals(client.solve(game)) == deals(solution)
        for flags in ([], ["--server", server.address]):
            assert run("solve", tmp_path / "market.json", "-f", "json", *flags).stdout == solution.to_json() + "\n"


def test_a_killed_writers_draft_is_removed_and_a_living_ones_is_not(tmp_path):
    killed, living, other = (tmp_path / name for name in (".out.csv.1.tmp", ".out.csv.2.tmp", ".out.csv.x.tmp"))
    for each in (killed, living, other):
        each.write_text("half")
    with living.open() as held:
        fcntl.flock(held, fcntl.LOCK_EX)
        with whole_file(tmp_path / "out.csv") as file:
            file.write("whole")
    assert sorted(path.name for path in tmp_path.iterdir()) == [living.name, other.name, "out.csv"]


def test_a_csv_of_several_splits_is_read_when_the_right_side_pays(tmp_path):
    solution = equicore.solve(equicore.Game.from_values(values=10, costs=[[4]], buyers="right"), "extremes")
    with (tmp_path / "ends.csv").open("w") as file:
        write_csv(file, solution_rows(solution))
    again = equicore.read_solution(tmp_path / "ends.csv")
    assert [again.trades_at(label)[0].price for label in solution.imputations] == [10, 4]
