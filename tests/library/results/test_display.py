"""How results show themselves: as reprs, and in a real notebook kernel."""

from fractions import Fraction
from xml.etree import ElementTree

import numpy as np
import pytest
from jupyter_client.manager import start_new_kernel

import equicore
from equicore.presentation.figures import figures


@pytest.mark.parametrize(
    ("amounts", "shown"),
    [
        (["17237/600", "31.5", "0"], ["~28.73", "31.50", "0.00"]),
        (["443000", "-5"], ["443,000", "-5"]),
        (["0.125", "1/3"], ["0.1250", "~0.3333"]),
        (["0.125", "0.5"], ["0.125", "0.500"]),
        (["1000", "0.001", "-0.001"], ["1,000.00", "~0.00", "~-0.00"]),
        (["1e-30", "12345e30"], ["~0.00", "~1.234e+34"]),
        (["1e-30"], ["1.000e-30"]),
    ],
)
def test_a_column_has_one_number_of_decimals_and_marks_what_is_rounded(amounts, shown):
    assert figures([*map(Fraction, amounts)]) == shown


def test_no_result_prints_a_fraction():
    game = equicore.Game.from_values(np.random.default_rng(0).random((40, 40)), 0.1)
    solution = equicore.solve(game)
    short = equicore.Imputation([0] * 40, [0] * 40)
    results = [solution, solution.trades, solution.imputation, solution.left.totals, equicore.classify(game)]
    results += equicore.explain(game, solution, left=3), equicore.verify(game, short), *equicore.stream_events(game)
    assert all("Fraction" not in repr(result) for result in results)
    assert f"worth=~{float(solution.worth):.2f}," in repr(solution)


SET_UP = """
import equicore
game = equicore.Game.from_values([[10, 8], [8, None]] + [[1, 1]] * 30, [4, 5], right=["<b>$oak$</b>", "ash"])
solution = equicore.solve(game, "nucleolus")
"""


def test_a_notebook_gets_tables_in_which_names_stay_text(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    manager, kernel = start_new_kernel(cwd=str(tmp_path))

    def show(code):
        shown = []
        reply = kernel.execute_interactive(
            code, output_hook=lambda message: shown.append(message["content"]), timeout=60
        )
        assert reply["content"]["status"] == "ok", reply
        (forms,) = [each["data"] for each in shown if "data" in each]
        page = ElementTree.fromstring(forms["text/html"])
        assert "Fraction" not in forms["text/plain"] and page.find(".//b") is None
        return [[cell.text for cell in row] for row in page.iter("tr")], " ".join(page.itertext())

    try:
        rows, text = show(SET_UP + "solution")
        assert rows[0] == ["buyer", "seller", "cost", "price", "buyer gains", "seller gains"]
        assert [row[:2] for row in rows[1:]] == [["0", "ash"], ["1", "<b>$oak$</b>"]]
        assert "2 deals gain 7 in all" in text
        assert show("solution.trades")[0][2][:3] == ["1", "<b>$oak$</b>", "1"]
        assert "… and 14 more rows" in show("solution.imputation")[1]
        assert show("solution.right")[0][1][0] == "<b>$oak$</b>"
        assert ["left", "0", "essential"] in show("equicore.classify(game)")[0]
        assert "is matched with" in show("equicore.explain(game, solution, right='<b>$oak$</b>')")[1]
        assert "holds" in show("equicore.verify(game, solution)")[1]
    finally:
        kernel.stop_channels()
        manager.shutdown_kernel(now=True)
