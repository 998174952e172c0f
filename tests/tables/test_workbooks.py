"""Workbooks as people keep them give what they show, or a message."""

import csv
import datetime
import io
import re
import shutil
import zipfile
from pathlib import Path

import openpyxl
import pytest


@pytest.fixture
def page():
    return openpyxl.Workbook().active


@pytest.fixture
def path(tmp_path):
    return tmp_path / "cases.xlsx"


@pytest.fixture
def read(table, page, path):
    """The outcome and the CSV rows for the workbook as it stands."""

    def read(*arguments):
        page.parent.save(path)
        outcome = table("--from", path, "--format", "csv", *arguments)
        return outcome, list(csv.DictReader(io.StringIO(outcome.out)))

    return read


def fill(page, *rows):
    for row in rows:
        page.append(row)


def rewrite_sheet(path, change):
    with zipfile.ZipFile(path) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    parts["xl/worksheets/sheet1.xml"] = change(parts["xl/worksheets/sheet1.xml"])
    with zipfile.ZipFile(path, "w") as book:
        for name, content in parts.items():
            book.writestr(name, content)


def test_a_title_a_margin_and_a_total(page, read, from_file):
    page.parent.create_sheet("About", 0).append(["Read me first"])
    rows = ["Fleet"], [], ["asset", "cp", "cf"], ["Łódź", 0.1 + 0.2, " 5 "], ["Fan", 1.5, 1234.5]
    fill(page, *([None, *row] for row in rows), [None, "Total", 1.8, 1239.5])
    page.merge_cells("B1:D1")
    assert read()[1] == from_file("asset,cp,cf\nŁódź,0.3,5\nFan,1.5,1234.5\n")[1]


def test_several_sheets_need_a_choice(page, read):
    fill(page, ["cp", "cf"], [1, 5])
    page.parent.copy_worksheet(page)
    assert "choose one with --sheet" in read()[0].err
    assert read("--sheet", page.title)[1][0]["T"] == "493.046957596634"


def test_a_merged_cell_counts_wherever_it_is_seen(page, read, from_file):
    fill(page, ["asset", "Costs", None, "discount"], [None, "cp", "cf"])
    fill(page, ["Pump", 1, 5, 0.001], [None, 2, 5], ["Fan", 3], [], ["Belt", 1, 5])
    for area in "A1:A2", "B1:C1", "D1:D2", "A3:A4", "D3:D6", "B5:C6":
        page.merge_cells(area)
    shown = "asset,cp,cf,discount\nPump,1,5,0.001\nPump,2,5,0.001\nFan,3,3,0.001\nBelt,1,5,\n"
    assert read()[1] == from_file(shown)[1]


def test_a_remark_beside_the_table_passes_through(page, read):
    fill(page, ["cp", "cf"], [1, 5, None, "ask Ann"], [1, 5, None, datetime.date(2026, 1, 2)])
    assert [row["column 3"] for row in read()[1]] == ["ask Ann", "2026-01-02"]


def test_the_decimal_mark_is_that_of_text_alone(page, read):
    fill(page, ["cp", "cf"], [1.125, "1.234,5"], [1.5, "2.000"])
    for arguments in [], ["--decimal", "comma"]:
        assert [(row["cp"], row["cf"]) for row in read(*arguments)[1]] == [
            ("1.125", "1234.5"),
            ("1.5", "2000"),
        ]
    page["B2"] = "1,234"
    assert "ambiguous" in read()[0].err
    assert read("--decimal", "point")[1][0]["cf"] == "1234"


@pytest.mark.parametrize(
    ("value", "number_format", "printed", "verdict"),
    [
        (493, "General", "493", "rounded"),
        (493, "0.00", "493.00", "wrong"),
        (493, "#,##0.00_);[Red](#,##0.00)", "493.00", "wrong"),
        (493, '_-* #,##0.00\\ "h.0"_-', "493.00", "wrong"),
        (493, "[$€-407] 0.0##", "493.0", "rounded"),
        (493, "0%", "493.00", "wrong"),
        (490, "0.0E+00", "4.9e+2", "rounded"),
        (490, "0.00E+00", "4.90e+2", "wrong"),
        (493.047, "0.0", "493.047", "rounded"),
        (493.05, "0." + "0" * 20, "493.05", "rounded"),
    ],
)
def test_a_printed_entry_has_the_zeros_that_its_cell_shows(
    page, read, value, number_format, printed, verdict
):
    fill(page, ["cp", "cf", "T"], [1, 5, value])
    page["C2"].number_format = number_format
    (row,) = read("--compare", "T=T")[1]
    assert (row["T_printed"], row["T_verdict"]) == (printed, verdict)


def test_dates_and_formulas(page, read, table, path):
    fill(page, ["cp", "cf"], [1, datetime.date(2026, 1, 2)], [1, "=2+3"], [1, 1e9])
    page["B4"].number_format = "yyyy-mm-dd"
    errors = read()[0].err
    assert "row 2: cf: '2026-01-02' is a date" in errors
    assert "row 3: cf: its formula has no saved result" in errors
    assert "row 4: cf: '#VALUE!' is not a value" in errors
    rewrite_sheet(path, lambda xml: re.sub(rb"</f><v ?/>|</f><v></v>", b"</f><v>5</v>", xml))
    assert "493.046957596634" in table("--from", path).out


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda path: path.write_bytes(path.read_bytes()[:-99]), "is damaged"),
        (lambda path: path.write_text("cp,cf\n1,5\n"), "is not an xlsx workbook"),
        (lambda path: rewrite_sheet(path, lambda xml: xml[:-99]), "is damaged"),
        (lambda path: rewrite_sheet(path, lambda xml: xml.replace(b"<v>5", b"<v>five")), "is damaged"),
        (
            lambda path: path.write_bytes(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(504)),
            "is an xls workbook",
        ),
        (lambda path: path.unlink(), "No such file"),
    ],
)
def test_a_workbook_that_cannot_be_read(page, table, path, damage, cause):
    fill(page, ["cp", "cf"], [1, 5])
    page.parent.save(path)
    damage(path)
    outcome = table("--from", path)
    assert outcome.status == 2 and cause in outcome.err


@pytest.mark.parametrize("name", ["with_margins.csv", "with_margins.jsonl"])
def test_a_stored_table_with_margins_and_plain_cells_is_resumed(table, page, path, name):
    fill(
        page,
        [None, "site", "installed", "failure.scale", None, "cf"],
        [None, "North", datetime.datetime(2021, 3, 14), None, None, 5000],
        [None, None, datetime.datetime(2022, 1, 2), 2000, None, 8000],
        [None, "South", datetime.datetime(2023, 5, 6), 3000, None, 9000],
    )
    page.merge_cells("B2:B3")
    page["F2"].number_format = '#,##0.00 "EUR"'
    stored = Path(__file__).with_name(name)
    saved = Path(shutil.copy(stored, path.parent))

    def resumed(scale):
        page["D2"] = scale
        page.parent.save(path)
        return table("cp=1", "--from", path, "-o", saved, "--resume")

    assert "other inputs" in resumed(500).err
    assert resumed(None).status == 0
    assert saved.read_text().startswith(stored.read_text())
    assert "66.8357596944227" in saved.read_text().removeprefix(stored.read_text())
