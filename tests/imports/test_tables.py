import csv
import io
import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.engine.language.errors import InputError
from apps.imports.readers.any_file import read_content
from apps.imports.readers.table import template_rows
from apps.operations.demo import made_up
from apps.operations.demo.made_up_cooking import cct, ucet
from apps.operations.demo.togo import togo
from apps.protocols import loading
from apps.protocols.registry import PROTOCOLS
from apps.reports.spreadsheets import csv_chunks, write_xlsx
from tests.support import changed

TOGO = loading.load(togo() | {"notes": '=SUM(A1)\nsecond "line"; Lomé'})
CSV = b"".join(csv_chunks(template_rows(TOGO))).decode("utf-8-sig")


@pytest.mark.parametrize(
    "data", [togo(), made_up.rocket(), made_up.eptp(), made_up.pot_swap(), cct(), ucet()], ids=lambda data: data["code"]
)
def test_a_filled_template_imports_back_from_csv_and_xlsx(data):
    document, out = loading.load(data | {"notes": "-5 °C outside"}), io.BytesIO()
    write_xlsx(out, {"Readings": template_rows(document)})
    for content in (out.getvalue(), b"".join(csv_chunks(template_rows(document)))):
        assert loading.dump(read_content(content).document) == loading.dump(document)


@pytest.mark.parametrize("protocol", PROTOCOLS.values(), ids=PROTOCOLS)
def test_a_blank_template_imports_as_a_blank_set(protocol):
    content = b"".join(csv_chunks(template_rows(loading.join(protocol, {}), fullest=True)))
    assert loading.dump(read_content(content).document) == {"format": 1, "protocol": protocol.key, "replicates": []}


@settings(max_examples=60)
@given(
    st.sampled_from([",.", ";.", ";,", "\t,", ",,"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.sampled_from(["\n", "\r\n", "\r", "\r\r\n"]),
    st.booleans(),
    st.booleans(),
)
def test_a_table_as_people_save_it_gives_the_clean_files_document(marks, encoding, end, shouting, untidy):
    rows = [
        [str(cell).replace(".", marks[1]) if isinstance(cell, float) else cell for cell in row]
        for row in template_rows(TOGO)
    ]
    rows = [[row[0].upper() if shouting else row[0], *row[1:], *[""] * untidy * 3] for row in rows]
    out = io.StringIO()
    csv.writer(out, delimiter=marks[0], lineterminator=end).writerows(
        [["Bench 2, March"], [], *rows[:9], [], *rows[9:]] if untidy else rows
    )
    assert loading.dump(read_content(out.getvalue().encode(encoding, "replace")).document) == loading.dump(TOGO)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (",590,", ',"4,814",', r"Row \d+ \(replicate.cold_start.start.fuel_g\), value 1: .*Type 4814"),
        (",590,", ",590,5,", "decimal comma may have split"),
        ("replicate.air_c", "replicate.air", r"replicate.air\), value 1: There is no such field"),
        ("replicate.char_container_g", "replicate.air_c", "both for replicate.air_c"),
        (",99.5", ",99,5", "under value 1 only"),
        ("wbt-4.2.3", "wbt", "protocol"),
        ("field,label", "what,label", "not a JSON document"),
        ("replicate.air_c", "air_c", "this field is named replicate.air_c"),
        ("replicate.air_c", "", r"Row \d+ has a value, but names no field\.$"),
        ("wbt-4.2.3", "", "names no protocol"),
        ("value 4", "fourth", r"Row \d+ has “[\d.]+” outside the value columns\.$"),
        ("Air temperature,°C,", "Air temperature,", "has “33” outside the value columns"),
        ("\r\nstove.manufacturer,", '\r\nstove.manufacturer,"', r"Row \d+ opens a quotation mark"),
        ("\r\nend,", "\r\n" * 20_000 + "end,", "at most 20000 rows"),
        (",99.5", "," + "9" * 200_000, "a cell of more than"),
    ],
    ids=range(15),
)
def test_what_is_ambiguous_is_refused_with_its_row(old, new, cause):
    with pytest.raises(InputError, match=cause):
        read_content(CSV.replace(old, new, 1).encode())


@settings(max_examples=40)
@given(st.integers(1, CSV.rindex("end,") + 2))
def test_a_table_that_was_cut_off_is_refused(length):
    with pytest.raises(InputError):
        read_content(CSV[:length].encode())


@given(st.binary(max_size=200) | st.text('{}[]",:field value1\n', max_size=60).map(str.encode))
def test_nothing_else_is_taken_for_a_test_set(content):
    with pytest.raises(InputError):
        read_content(content)


def saved_with(number, separator=";", data=None):
    """Each number as `number` writes it."""
    rows = template_rows(loading.load(data or togo()))
    csv.writer(out := io.StringIO(), delimiter=separator).writerows(
        [number(cell) if isinstance(cell, float) else cell for cell in row] for row in rows
    )
    return out.getvalue().encode()


@pytest.mark.parametrize(("marks", "separator"), [(",.", ","), (",.", "\t"), (".,", ";"), (".,", ",")])
def test_a_table_that_sets_off_its_thousands_is_read_with_a_note(marks, separator):
    found = read_content(
        saved_with(lambda value: f"{value:,g}".translate(str.maketrans(",.", marks)), separator, made_up.rocket())
    )
    assert found.document == loading.load(made_up.rocket())
    assert found.notes == [
        f"Numbers such as “4{marks[0]}814” are read as 4814, since the other numbers show that this mark sets off thousands."
    ]


def test_a_mark_that_a_table_uses_both_ways_decides_nothing():
    with pytest.raises(InputError, match="Type 29800"):
        read_content(saved_with(lambda value: f"{value:,g}".replace(".", ",")))


def test_a_lone_point_before_three_digits_is_a_decimal_only_between_commas():
    data = {"protocol": "wbt-4.2.3", "replicates": [{"cold_start": {"end": {"fuel_g": 1.255}}}]}
    assert read_content(saved_with("{:g}".format, ",", data)).document == loading.load(data)
    with pytest.raises(InputError, match="Type 1255"):
        read_content(saved_with("{:g}".format, ";", data))


def test_our_export_of_kilograms_entered_for_grams_comes_back_as_it_was():
    data = changed(togo(), replicates__0__cold_start__start__pot_g=[4.814], replicates__0__pot_dry_g=[1.014])
    assert read_content(saved_with("{:g}".format, ",", data)).document == loading.load(data)


def test_a_comma_that_pushed_a_row_into_an_empty_column_gets_a_note():
    content = saved_with("{:g}".format, ",", togo() | {"replicates": togo()["replicates"][:1]})
    assert read_content(content).notes == []
    (note,) = read_content(content.replace(b",30.8", b",30,8")).notes
    assert "Only these rows have a value 2" in note


@pytest.mark.parametrize(("last", "first"), [("25/03/2025", "2025-03-10"), ("10/25/2025", "2025-10-03")])
def test_one_sure_date_settles_the_order_of_the_others(last, first):
    content = saved_with(str, data=togo() | {"start_date": "2001-01-01", "end_date": "2002-02-02"})
    content = content.replace(b"2001-01-01", b"10/03/2025")
    assert read_content(content.replace(b"2002-02-02", last.encode())).document.start_date == first
    with pytest.raises(InputError, match="could be 2025-03-10 or 2025-10-03"):
        read_content(content)


def test_a_title_in_brackets_a_column_of_remarks_and_decomposed_accents_change_nothing():
    text = "[Draft] Fill each field under value 1\r\n" + CSV.replace("value 4", "value 4,Remarks").replace(
        "wbt-4.2.3", "wbt-4.2.3,,,,seen"
    )
    found = read_content(unicodedata.normalize("NFD", text).encode())
    assert (found.document, found.notes) == (TOGO, ["The column “Remarks” is not read."])


def test_a_second_table_in_a_spreadsheet_is_not_dropped_without_a_word():
    write_xlsx(out := io.BytesIO(), {"March": template_rows(TOGO), "April": template_rows(TOGO)})
    (note,) = read_content(out.getvalue()).notes
    assert "“April” also holds a table" in note
