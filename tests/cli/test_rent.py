"""`equicore rent`. Its page is tested with the other one."""

import csv
import json
import shlex
import zipfile
from fractions import Fraction

import openpyxl
import pytest

from tests.support.commands import equicore_command

FLAT = "Housemate,Big,Middle,Small\nMaya,1000,800,600\nTom,1100,750,550\nInes,900,850,650\n"  # Maya's row is the mean
RENTS = {"Big": "~1,066.67", "Middle": "~766.67", "Small": "~566.67"}
TURNED = ",Maya,Tom,Ines\nBig,1000,1100,900\nMiddle,800,750,850\nSmall,600,550,650\n"
TAKEN = "took 'Maya', 'Tom', 'Ines' as the people, and 'Big', 'Middle', 'Small' as the rooms"
PAIRS = [
    (person, room, value)
    for person, *values in csv.reader(FLAT.splitlines()[1:])
    for room, value in zip(RENTS, values, strict=True)
]
HOUSEHOLD = {
    "rent": 1860,
    "tenants": ["Ama", "Bodo", "Cira"],
    "rooms": ["attic", "garden", "box"],
    "valuations": [[820, 610, 430], [760, 700, 400], [900, 520, 440]],
}


def rent(table, *flags, total=2400):
    return equicore_command("rent", "-", "--total", total, *flags, input=table)


def rents_in(result):
    assert result.returncode == 0, result.stderr
    return dict(line.split()[1:3] for line in result.stdout.split("\n\n")[1].splitlines()[2:])


def test_it_says_who_pays_what_and_why_they_would_not_swap():
    result = rent(FLAT)
    assert (rents_in(result), result.stderr) == (
        RENTS,
        f"standard input: {TAKEN}; to turn that round, give --people columns\n",
    )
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
        (FLAT.replace("Small", "Small,Notes").replace("600", "600,early riser"), [], "did not use column 5"),
        ("Room" + TURNED, [], TAKEN),
        (TURNED, ["--people", "columns"], TAKEN),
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
        (FLAT.replace("Ines", ""), "row 4, column 1: the agent has no name"),
        (FLAT.replace("1000", '"1,000"'), "--decimal"),
        ("1,2,3\n4,5,6\n7,8,9\n", "expected a heading, not '1'"),
        ("Who,Big\n", "no values"),
        ("", "empty"),
        ("who,room,value\nAnn,A,1\nAnn,B,2\nBob,A,3\nBob,B,4\nBob,B,5", "row 6, column 3: 'Bob' and 'B' have another"),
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


def shares_in(result):
    assert result.returncode == 0, result.stderr
    return {each["person"]: (each["room"], Fraction(each["rent"])) for each in json.loads(result.stdout)["shares"]}


@pytest.mark.parametrize(
    "table",
    [
        *(corner + TURNED for corner in ("Room name", "Room / Person", "Bedroom\\Tenant", "Value / Housemate")),
        *(FLAT.replace("Housemate", corner) for corner in ("Person / Room", "Name", "Tenant name")),
        "tenant,room,value\n" + "".join(f"{person},{room},{value}\n" for person, room, value in PAIRS),
        "room,tenant,value\n" + "".join(f"{room},{person},{value}\n" for person, room, value in PAIRS),
        json.dumps([{"person": person, "room": room, "value": int(value)} for person, room, value in PAIRS]),
    ],
)
def test_headings_say_who_the_people_are(table):
    result = rent(table, *(["--right", "room"] if table.startswith("[") else []))
    assert rents_in(result) == RENTS
    assert (TAKEN in result.stderr, "warning" in result.stderr) == (True, False)


@pytest.mark.parametrize(
    ("table", "is_in_doubt"),
    [
        (",Ann,Bob\nRoom 1,700,600\nRoom 2,300,400", False),
        (",Room 1,Room 2\nAnn,700,300\nBob,600,400", False),
        ("Room,Room 1,Room 2\nAnn,700,300\nBob,600,400", True),
        ("Name,Ann,Bob\nRoom 1,700,600\nRoom 2,300,400", True),
    ],
)
def test_the_rooms_own_names_count_for_more_than_the_corner(table, is_in_doubt):
    result = rent(table, "-f", "json", total=1000)
    assert shares_in(result) == {"Ann": ("Room 1", 650), "Bob": ("Room 2", 350)}
    assert ("warning" in result.stderr, "doubts" in json.loads(result.stdout)) == (is_in_doubt, is_in_doubt)


@pytest.mark.parametrize("corner", ["", "Value per room"])
def test_with_no_word_to_tell_it_warns_and_its_flag_turns_the_table_round(corner):
    warning = rent(corner + TURNED).stderr
    assert "warning: took 'Big', 'Middle', 'Small' as the people" in warning
    result = rent(corner + TURNED, *warning.split("to turn that round, give ")[1].split(";")[0].split())
    assert (rents_in(result), "warning" in result.stderr) == (RENTS, False)


SHARES = {"Ann": ("A", 1100), "Bob": ("B", 900)}


def test_percentages_are_shares_of_the_total():
    result = rent("Who,A,B,Total\nAnn,60%,40%,100%\nBob,50 %,50 %,100%", "-f", "json", total=2000)
    assert (shares_in(result), "warning" in result.stderr) == (SHARES, False)
    mixed = rent("Who,A,B\nAnn,60%,40%\nBob,1000,1000", "-f", "json", total=2000)
    assert shares_in(mixed) == SHARES
    assert "warning: row 3, column 2: took '1000' as money" in mixed.stderr


def test_so_are_cells_that_a_workbook_shows_as_percentages(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Who", "A", "B"], ["Ann", 0.6, 0.4], ["Bob", 1000, 1000]):
        book.active.append(row)
    for cell, shown in {"B2": "0%", "C2": "0.00%", "B3": '0"%"'}.items():
        book.active[cell].number_format = shown
    book.save(tmp_path / "flat.xlsx")

    def cell(value):
        if isinstance(value, str):
            return f"<table:table-cell><text:p>{value}</text:p></table:table-cell>"
        return (
            f'<table:table-cell office:value-type="{"percentage" if value < 1 else "float"}" office:value="{value}"/>'
        )

    rows = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in book.active.values)
    spaces = (
        f'xmlns:{each}="urn:oasis:names:tc:opendocument:xmlns:{each}:1.0"' for each in ("office", "table", "text")
    )
    with zipfile.ZipFile(tmp_path / "flat.ods", "w") as archive:
        archive.writestr("content.xml", f"<table:table {' '.join(spaces)}>{rows}</table:table>")
    for name in ("flat.xlsx", "flat.ods"):
        assert shares_in(equicore_command("rent", tmp_path / name, "--total", 2000, "-f", "json")) == SHARES


@pytest.mark.parametrize(
    "table",
    [FLAT + "Monthly rent,2400", FLAT + '\nRent:,"$2,400",,', "Monthly rent,2400\n" + FLAT, FLAT + "Total rent,,,2400"],
)
def test_a_line_that_states_the_rent_is_no_tenant(table):
    result = rent(table)
    assert rents_in(result) == RENTS
    assert ("which states the rent" in result.stderr, "warning" in result.stderr) == (True, False)
    assert "and divided 2,500 (--total)" in rent(table, total=2500).stderr


@pytest.mark.parametrize("name", ["Max", "Budget", "Capacity", "Cost"])
def test_no_line_is_a_margin(name):
    result = rent(FLAT.replace("Ines", name))
    assert (rents_in(result), "warning" in result.stderr) == (RENTS, False)


@pytest.mark.parametrize("flags", [["--range", "A5:D8"], ["--weight", "B6:D8", "--left", "A6:A8", "--right", "B5:D5"]])
def test_ranges_find_the_table_among_others(flags):
    assert rents_in(rent("Bills,Gas,Power\nJanuary,80,40\nMay,30,35\n\n" + FLAT, *flags)) == RENTS


@pytest.mark.parametrize("is_turned", [False, True])
def test_json_with_lists_of_names(is_turned):
    turned = {"valuations": [*zip(*HOUSEHOLD["valuations"], strict=True)]} if is_turned else {}
    flags = ["--weight", "valuations", *["--people", "columns"] * is_turned]
    result = rent(json.dumps(HOUSEHOLD | turned), *flags, total=1860)
    assert (rents_in(result)["attic"], "warning" in result.stderr) == ("~836.67", False)
    assert "took 'Ama', 'Bodo', 'Cira' as the people" in result.stderr


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(HOUSEHOLD),
        "820,610,430\n760,700,400\n900,520,440\n",
        "Who,A,B,C,,Bill,Cost\nAma,820,610,430,,Gas,80\nBodo,760,700,400,,Power,30\nCira,900,520,440,,Water,20\n",
    ],
)
def test_a_refusal_offers_only_commands_that_rent_can_run(text):
    commands = [shlex.split(line)[1:] for line in rent(text, total=1860).stderr.splitlines() if line.startswith("  ")]
    results = [equicore_command(*each, input=text) for each in commands]
    assert "~836.67" in rents_in(results[0]).values()
    assert {each.returncode for each in results} == {0}


def test_it_writes_json_csv_and_xlsx_in_which_names_stay_text(tmp_path):
    for suffix in ("json", "csv", "xlsx"):
        result = rent("Who,=A1,B\nAnn,1200,800\nBob,1000,1000", "-o", tmp_path / f"rents.{suffix}", total=2000)
        assert (result.returncode, result.stdout) == (0, "")
    assert json.loads((tmp_path / "rents.json").read_text()) == {
        "format_version": 1,
        "total": "2000",
        "rounded_to": None,
        "shares": [
            {"person": "Ann", "room": "=A1", "rent": "1100", "value": "1200", "gain": "100"},
            {"person": "Bob", "room": "B", "rent": "900", "value": "1000", "gain": "100"},
        ],
    }
    assert (tmp_path / "rents.csv").read_text().splitlines()[:2] == [
        "person,room,rent,value,gain",
        "Ann,'=A1,1100,1200,100",
    ]
    first = openpyxl.load_workbook(tmp_path / "rents.xlsx")["Rents"][2]
    assert ([cell.value for cell in first], first[1].data_type) == (["Ann", "=A1", 1100, 1200, 100], "s")


def test_a_negative_rent_is_warned_of_where_the_output_has_no_room_for_it():
    assert (
        "warning: The rent of 2 is negative" in rent("Who,1,2\nAnn,1000,0\nBob,900,0\n", "-f", "csv", total=100).stderr
    )


def test_a_column_of_numbers_is_a_room_whatever_its_heading():
    assert rents_in(rent(FLAT.replace("Small", "Notes")))["Notes"] == RENTS["Small"]
