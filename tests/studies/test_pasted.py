"""Lists of stoves as they come from spreadsheets. All are made up."""

import pytest

from apps.studies import pasted
from apps.studies.pasted import Listed

TWO = [Listed("007", "Large", 2019, "2019"), Listed("A-12", "Small", 2021, "2021")]


@pytest.mark.parametrize(
    "text",
    [
        "007\tLarge\t2019\r\nA-12\tSmall\t2021\r\n",
        "\n007;Large;2019;;\n;;;\n\nA-12 ; Small ; 2021",
        '"007", "Large", 2019\nA-12,Small,2021.0',
        "007\t2019\tLarge\nA-12\t2021\tSmall",
        "\t\t'007\tLarge\t2019\n\t\tA-12\u00a0\tSmall\t2021",
        "\ufeffSerial number\tSize\tYear of sale\n007\tLarge\t2019\nA-12\tSmall\t2021",
        "N°;Année de vente;N° de série;Taille\n1;2019;007;Large\n2;2021;A-12;Small",
        "NÚMERO DE SERIE,Tamaño,Año de venta\n007,Large,2019\nNÚMERO DE SERIE,Tamaño,Año de venta\nA-12,Small,2021",
        "Stove\tSize\tDate of sale\n007\tLarge\t31/12/2019\nA-12\tSmall\t2021-01-05",
        "| Serial | Size | Purchase date |\n|---|:--|---|\n| 007 | Large | 1/2/2019 |\n| A-12 | Small | 2021 |",
        "1. 007, Large, 2019\n• A-12, Small, 2021",
        "Serial;Year made;Size;Year sold;Test year\n007;2018;Large;2019;2024\nA-12;2020;Small;2021;2024",
    ],
)
def test_every_way_of_pasting_gives_the_same_stoves(text):
    assert pasted.read(text)[:2] == (TWO, [])


@pytest.mark.parametrize(
    ("text", "stoves"),
    [
        ("007\n7\nSN 4", [Listed("007"), Listed("7"), Listed("SN 4")]),
        ("2019\t2020\n2021\t2020", [Listed("2019", "", 2020, "2020"), Listed("2021", "", 2020, "2020")]),
        ('A1,"Large, tall; wide",2019,Group 1', [Listed("A1", "Large, tall; wide", 2019, "Group 1")]),
        ("A1\t\t\tStratum\nA2\t\t2020", [Listed("A1", group="Stratum"), Listed("A2", "", 2020, "2020")]),
        ("Serial\nLOT 2019", [Listed("LOT 2019")]),
        ("10,234\n11,567", [Listed("10,234"), Listed("11,567")]),
        ("Série;Taille du ménage;Année de fabrication\nA1;6;2019", [Listed("A1")]),
    ],
)
def test_values_are_not_taken_for_headers_or_for_each_other(text, stoves):
    assert pasted.read(text)[:2] == (stoves, [])


def test_a_year_does_not_take_a_row_from_the_group_that_was_chosen_for_it():
    stoves = pasted.read("A1;Large;2019\nA2;Large;2019;South", needs_group=False).stoves
    assert stoves == [Listed("A1", "Large", 2019, ""), Listed("A2", "Large", 2019, "South")]


def test_columns_that_are_not_read_are_named():
    assert pasted.read("Owner\tSerial\tVillage\nAma\tA1\tKpomé") == ([Listed("A1")], [], ["Owner", "Village"])


def test_every_bad_row_is_named_by_its_line():
    rows = {
        "\tLarge\t2019": "no serial number",
        "a 1\tLarge\t2019": "also in row 1",
        "old-1\tLarge\t2019": "already in this study",
        "B1\tLarge\t19": "“19” is not a year",
        "B2\tLarge\t2099": "“2099” is not a year",
        "1.23457E+11\tLarge\t2019": "rounded",
        "B3\tLarge": "neither a year of sale nor a group",
        "B4\tLarge\t2019\tNorth\tAma": "5 cells",
        "B5 Large 2019": "parted by spaces",
        "B7 2019 Large": "parted by spaces",
        "B8\tMar 2019": "column of sizes",
        "Total\t\t2019": "not a serial number",
        "#N/A\tLarge\t2019": "not a serial number",
        "-\tLarge\t2019": "not a serial number",
        '"B6\tLarge\t2019': "quotation marks",
        "B" * 101 + "\tLarge\t2019": "more than 100 characters",
        "B\x077\tLarge\t2019": "control character",
    }
    problems = pasted.read("A1\tLarge\t2019\n\n" + "\n".join(rows), known=["OLD-1"]).problems
    assert len(problems) == len(rows)
    for number, (problem, cause) in enumerate(zip(problems, rows.values(), strict=True), 3):
        assert problem.startswith(f"Row {number}: ") and cause in problem


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (" \n;;\n", "no stove"),
        ("Serial;Size", "no stove"),
        ("Size;Year\nLarge;2019", "no column of serial numbers"),
        ("Serial;Year;Year sold\nA1;2018;2019", "Year; Year sold"),
        ("Survey no. 4\n\nSerial;Size\nA1;Large", "Row 3 is a header"),
        ("1;A1;2019\n2;A2;2019", "count the rows"),
        ("Kennung\nA1\nA2", "looks like a header"),
        ("1;A1;2019\n2;A2;2019\n3;A3;2020\n4;A4;2020", "count the rows"),
        ("\n".join(f"A{n}" for n in range(201)), "at most 200 stoves"),
        ("A" * 50_001, "50000 characters"),
    ],
    ids=lambda value: value[:20],
)
def test_a_list_that_cannot_be_read_says_why(text, cause):
    (problem,) = pasted.read(text).problems
    assert cause in problem
