"""`equicore rent`. Its page is tested with the other one."""

import openpyxl
import pytest

from tests.support.commands import equicore_command

FLAT = "Housemate,Big,Middle,Small\nMaya,1000,800,600\nTom,1100,750,550\nInes,900,850,650\n"  # Maya's row is the mean
RENTS = {"Big": "~1,066.67", "Middle": "~766.67", "Small": "~566.67"}


def rent(table, *flags, total=2400):
    return equicore_command("rent", "-", "--total", total, *flags, input=table)


def rents_in(result):
    assert result.returncode == 0, result.stderr
    return dict(line.split()[1:3] for line in result.stdout.split("\n\n")[1].splitlines()[2:])


def test_it_says_who_pays_what_and_why_they_would_not_swap():
    result = rent(FLAT)
    assert (rents_in(result), result.stderr) == (RENTS, "")
    assert (
        "Tom values Big at 1,100.00 and pays ~1,066.67, to gain ~33.33. "
        "After a swap, Tom would instead lose ~16.67 in Middle and lose ~16.67 in Small. That is no better.\n"
    ) in result.stdout


@pytest.mark.parametrize(
    ("table", "flags", "note"),
    [
        ("Our flat\n\n" + FLAT.replace("Housemate", ""), [], ""),
        (FLAT.replace("1000", '"$1,000"'), [], ""),
        (FLAT.replace(",", ";").replace("1000", "1.000"), ["--decimal", ","], ""),
        (FLAT.replace("0\n", "0,2400\n").replace("Small", "Small,Total") + "Total,3000,2400,1800,7200", [], "a total"),
        (FLAT + "\nGesamt,3000,2400,1800", [], "the row 'Gesamt', a total"),
        (FLAT + "\nAverage,1000,800,600", [], "the row 'Average', a total"),
        (FLAT + "\nTotal,,,2400", [], "the row 'Total', a total"),
        ("Room,Maya,Tom,Ines\nBig,1000,1100,900\nMiddle,800,750,850\nSmall,600,550,650", [], "rows as rooms"),
        (",Maya,Tom,Ines\nBig,1000,1100,900\nMiddle,800,750,850\nSmall,600,550,650", ["--people", "columns"], ""),
        (FLAT.replace("Housemate", "Room"), ["--people", "rows"], ""),
    ],
)
def test_tables_as_people_write_them(table, flags, note):
    result = rent(table, *flags)
    assert rents_in(result) == RENTS
    assert note in result.stderr


def test_a_word_for_a_total_may_be_a_housemate_unless_it_adds_up():
    result = rent(FLAT.replace("Ines", "Suma"))
    assert ("Suma" in result.stdout, "set aside" in result.stderr) == (True, False)
    assert "2 people" in rent("Who,A,B,C\nAnn,1,2,3\nBob,4,5,7\nTotal,5,7,10").stderr


def test_a_workbook_whose_table_is_not_in_the_corner(tmp_path):
    book = openpyxl.Workbook()
    for line in FLAT.splitlines():
        book.active.append([None, *(int(cell) if cell.isdigit() else cell for cell in line.split(","))])
    book.save(tmp_path / "flat.xlsx")
    assert rents_in(equicore_command("rent", tmp_path / "flat.xlsx", "--total", 2400)) == RENTS


def test_zeros_are_values_and_a_negative_rent_or_gain_is_told():
    result = rent("Who,1,2,3\nAnn,1000,0,0\nBob,0,0,0\nCy,0,0,0\n", total=100)
    assert rents_in(result) == {"1": "700", "2": "-300", "3": "-300"}
    assert "is negative: the others pay Bob 300 to take it." in result.stdout
    assert "at 0 and is paid 300, to gain 300." in result.stdout
    assert "A gain is negative" not in result.stdout
    assert "A gain is negative" in rent(FLAT, total=3000).stdout


def test_envy_that_rounding_causes_is_owned_up_to():
    result = rent("Who,A,B\nAnn,60,60\nBob,60,60\n", "--round-to", 1, total=101)
    assert sorted(rents_in(result).values()) == ["50", "51"]
    assert "nobody would gain more than 1 by swapping" in result.stdout
    assert result.stdout.count("Only rounding makes that 1 better.") == 1


def test_control_characters_are_spelled_out():
    result = rent(FLAT.replace("Tom", "\x1b[2JTom").replace("Big", "Big\u202e"))
    assert "\\x1b[2JTom values Big\\u202e at" in result.stdout
    assert not {"\x1b", "\u202e"} & set(result.stdout)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (FLAT + "Zed,1,2,3", "4 people ('Maya', 'Tom', 'Ines', 'Zed') cannot take 3 rooms ('Big', 'Middle', 'Small')"),
        (FLAT.replace("750", ""), "person 'Tom' has no value for room 'Middle'"),
        (FLAT.replace("900,850,650", ",,"), "person 'Ines' has no value for room 'Big'"),
        (FLAT.replace("750", "lots"), "row 3, column 3: 'lots' is not a number"),
        (FLAT.replace("Ines", "Tom"), "row 4, column 1: the name 'Tom' is also at row 3, column 1"),
        (FLAT.replace("Ines", ""), "row 4, column 1: a name is missing"),
        (FLAT.replace("1000", '"1,000"'), "--decimal"),
        ("1,2,3\n4,5,6\n7,8,9\n", "expected a heading, not '1'"),
        ("Who,Big\n", "no values"),
        ("", "empty"),
    ],
)
def test_a_bad_table_is_refused_with_its_place(table, message):
    result = rent(table)
    assert (result.returncode, result.stdout) == (2, "")
    assert message in result.stderr


def test_the_page_never_replaces_the_table(tmp_path):
    (path := tmp_path / "flat.csv").write_text(FLAT)
    assert equicore_command("rent", path, "--total", 2400, "--html", path).returncode == 2
    assert path.read_text() == FLAT
