"""Files as people save them give what a clean one gives, or a message."""

import os
import subprocess
import sys

import pytest

CLEAN = "asset,cp,cf\nPompe à eau,1,5\nFan,1.5,1234.5\n"
SEMICOLONS = "asset;cp;cf\nPompe à eau;1;5\nFan;1,5;1234,5\n"
SAME = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "windows code page": CLEAN.encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "decimal commas": SEMICOLONS,
    "separator line": "sep=;\n" + SEMICOLONS,
    "grouped digits": SEMICOLONS.replace("1234,5", "1.234,5"),
    "grouped by spaces": SEMICOLONS.replace("1234,5", "1\u202f234,5"),
    "quoted grouped digits": CLEAN.replace("1234.5", '"1,234.5"'),
    "currency": CLEAN.replace("1234.5", "$1234.5"),
    "headers": CLEAN.replace("cp,cf", " Planned Cost , C_F"),
    "title": "Fleet, 2026\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n,,\n\n"),
    "empty columns": CLEAN.replace("\n", ",,\n"),
    "a margin and a gap": ",asset,,cp,cf\n,Pompe à eau,,1,5\n,Fan,,1.5,1234.5\n,Total,,2.5,1239.5\n",
    "repeated header": CLEAN.replace("Fan", "asset,cp,cf\nFan"),
    "a row of totals": CLEAN + "Total,2.5,1239.5\n",
    "a code fence": f"```csv\n{CLEAN}```\n",
    "a markdown table": "|asset|cp|cf|\n|---|--:|---|\n|Pompe à eau|1|5|\n|Fan|1.5|1234.5|\n",
    "full-width digits": CLEAN.replace("1.5", "\uff11\uff0e\uff15"),
    "no final line end": CLEAN.rstrip(),
}


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_same_result_as_the_clean_file(from_file, content):
    outcome, rows = from_file(content)
    assert outcome.status == 0
    assert (rows[0]["asset"], rows[0]["T"]) == ("Pompe à eau", "493.046957596634")
    assert rows == from_file(CLEAN)[1]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('cp,cf\n1,"1,000"\n', "ambiguous"),
        ("cp;cf\n1;1,000\n", "ambiguous"),
        ("cp;cf\n1,5;1,000\n", "ambiguous"),
        ("cp;cf\n1,5;1.000\n", "ambiguous"),
        ("failure;cp;cf\nweibull(shape=2,5; scale=1.000);1;5\n", "ambiguous"),
        ("cp,cf\n1,1,000\n", "3 cells stand under 2 headings"),
        ("cp,cf\n1,2024-01-05\n", "is a date"),
        ("cp,cf\n1,(5)\n", "negative amount"),
        ("cp,cf\n1,#DIV/0!\n", "not a value"),
        ("cp,cf\n1,-\n", "not a value"),
        ('cp,cf\n1,"12,34,5"\n', "separators"),
    ],
)
def test_a_doubtful_cell_is_refused_with_its_row(from_file, content, cause):
    outcome, (row,) = from_file(content)
    assert outcome.status == 2
    assert row["error"].startswith("row 2: ")
    assert cause in row["error"]
    assert row["T"] == ""


@pytest.mark.parametrize(("mark", "read"), [("point", "1000"), ("comma", "1.000")])
def test_the_decimal_mark_can_be_stated(from_file, mark, read):
    assert from_file("cp;cf\n1;1,000\n", "--decimal", mark)[1][0]["cf"] == read


def test_other_cells_can_settle_a_grouping_comma(from_file):
    assert from_file('cp,cf\n"1,000","12,345.5"\n')[1][0]["cp"] == "1000"


@pytest.mark.parametrize(("name", "encoding"), [("Насос", "cp1251"), ("水泵", "gbk"), ("ポンプ", "cp932")])
def test_another_code_page_is_not_guessed(from_file, name, encoding):
    content = f"asset,cp,cf\n{name},1,5\n".encode(encoding)
    assert "--encoding" in from_file(content)[0].err
    assert from_file(content)[1] == []
    assert from_file(content, "--encoding", encoding)[1][0]["asset"] == name


def test_an_ascii_locale_changes_nothing(from_file, tmp_path):
    expected = from_file(CLEAN.replace("Fan", "Насос"))[0].out.encode()
    (tmp_path / "formula.txt").write_text("λ² ≥ 2λ − 1", "utf-8")
    ascii_only = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}

    def symmaint(*arguments):
        command = [sys.executable, "-m", "symmaint", *(each.encode() for each in arguments)]
        done = subprocess.run(command, cwd=tmp_path, env=ascii_only, capture_output=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    table = "table", "age-replacement", "failure=weibull(shape=2.5, scale=1000)", "--from", "cases.csv"
    assert symmaint(*table, "--format", "csv") == expected
    symmaint(*table, "-o", "out.csv")
    assert (tmp_path / "out.csv").read_bytes() == expected
    assert b"proved" in symmaint("check", "--file", "formula.txt", "--assume", "λ ≥ 1")


def test_a_bad_row_leaves_the_others(from_file):
    outcome, rows = from_file("Title\ncp,cf\n1,5\n1,-5\n\n1,\n2,10\n")
    assert outcome.status == 2
    assert [row["T"] for row in rows] == ["493.046957596634", "", "", "493.046957596634"]
    assert "row 4: failure_cost (cf) must be" in outcome.err
    assert "row 6: missing parameter" in rows[2]["error"]


def test_letter_case_never_merges_two_symbols(from_file):
    assert from_file("t,cp,cf\n100,1,5\n")[1][0]["T"] == "493.046957596634"
    assert from_file("t,T,cp,cf\n100,200,1,5\n")[1][0]["T"] == "200.000000000000"


def test_a_law_can_be_a_column_even_without_quotes(from_file):
    _, rows = from_file("failure,cp,cf\nuniform(low=2, high=10),1,10\n,1,5\n")
    assert [row["T"] for row in rows] == ["2.00000000000000", "493.046957596634"]


def test_a_laws_parameter_can_be_a_column(from_file):
    _, (row,) = from_file("Failure Scale,cp,cf\n10,1,5\n")
    assert (row["T"], row["failure"]) == ("4.93046957596634", "weibull(shape=2.5, scale=failure.scale)")


@pytest.mark.parametrize(
    "content",
    [
        'failure,Failure Shape,cp,cf\n"weibull(shape=9, scale=1000)",2.5,1,5\n',
        'failure,k,cp,cf\n"gamma(shape=2, rate=1)",,1,5\n"weibull(shape=k, scale=1000)",2.5,1,5\n',
    ],
)
def test_a_column_can_belong_to_a_law_in_another_column(run, tmp_path, content):
    (path := tmp_path / "cases.csv").write_text(content)
    outcome = run("table", "age-replacement", "--from", path)
    assert outcome.status == 0 and "493.046957596634" in outcome.out


@pytest.mark.parametrize(
    ("cell", "read"),
    [
        (
            "0,5*exponential(rate=1,5) + 0,5*exponential(rate=2)",
            "0.5*exponential(rate=1.5) + 0.5*exponential(rate=2)",
        ),
        ("hazard(0,1*exp(0,5*t))", "hazard(0.1*exp(0.5*t))"),
        ("hazard(max(1,2*t))", "hazard(max(1,2*t))"),
        ("lognormal(mu=6.908, sigma=0.5)", "lognormal(mu=6.908, sigma=0.5)"),
        ("weibull(shape=2,5; scale=1.000,5)", "weibull(shape=2.5, scale=1000.5)"),
    ],
)
def test_decimal_commas_in_a_formula(from_file, cell, read):
    _, (row,) = from_file(f"failure;cp;cf;T\n{cell};1;5,5;1\n")
    assert (row["failure"], row["error"]) == (read, "")


def test_a_near_miss_is_pointed_out(from_file):
    assert "if it is alpha, name it so" in from_file("cp,cf,discont\n1,5,0.1\n")[0].err


def test_formulas_stay_text_and_negative_numbers_stay_numbers(from_file):
    _, rows = from_file("=note,cp,cf\n=1+1,1,5\n@SUM(A1),1,5\n-2+3,1,5\n-2.5,1,5\n")
    assert [row["'=note"] for row in rows] == ["'=1+1", "'@SUM(A1)", "'-2+3", "-2.5"]


def test_a_passed_column_never_hides_a_result(from_file):
    _, (row,) = from_file("cost,cp,cf\nhigh,1,5\n")
    assert (row["cost_input"], row["cost"]) == ("high", "0.00346204273878927")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "no header"),
        ("a,b\n1,2\n", "no header"),
        ("cp,cf\n", "no cases"),
        ("cp,cf,failure cost\n1,2,3\n", "both name cf"),
        ('cp,cf\n1,"5\n2,6\n', "line 2: a quotation mark"),
        ("cp\n1\n2\n", "missing parameter: failure_cost (cf)"),
        ("asset,cp,cf\nDiçnânö,1,5\n".encode() + b"Bu\xe9,1,5\n", "line 3 has the byte 0xe9"),
        ("asset,cp,cf\nPu\0mp,1,5\n", "line 2 has the byte 0x00"),
        (b"\x89PNG\0\0\x81\x8d" * 9, "save it as UTF-8"),
    ],
)
def test_a_file_that_cannot_be_used(from_file, content, cause):
    outcome, rows = from_file(content)
    assert (outcome.status, rows) == (2, [])
    assert cause in outcome.err


@pytest.mark.parametrize(
    ("printed", "verdict"),
    [
        ("493.05", "rounded"),
        ("493.04", "truncated"),
        ("493.06", "wrong"),
        ("493.03", "wrong"),
        ("493", "rounded"),
        ("493.00", "wrong"),
        ("4.9e2", "rounded"),
        ("4.931×10^2", "wrong"),
        ("4930.4·10⁻¹", "truncated"),
        (r"$4.93 \times 10^{2}$", "rounded"),
        ("493.04695759663410229160", "rounded"),
        ("493.04695759663410229161", "wrong"),
        ("inf", "wrong"),
    ],
)
def test_a_printed_entry_is_judged_at_its_own_digits(from_file, printed, verdict):
    outcome, (row,) = from_file(f"cp,cf,T\n1,5,{printed}\n", "--compare", "T=T", "--digits", "4")
    assert (row["T"], row["T_printed"], row["T_verdict"]) == ("493.0", printed, verdict)
    assert outcome.status == (verdict == "wrong")


def test_a_grid_shows_which_entry_is_wrong(from_file):
    outcome, _ = from_file("cp,cf,T\n1,5,493.05\n1,10,999\n", "--compare", "T=T", "--grid", "cp,cf,T")
    assert outcome.out.splitlines()[2:] == [",T_printed,493.05,999", ",T_verdict,rounded,wrong"]


def test_an_empty_cell_shows_the_value_that_stood_in_for_it(from_file):
    _, (filled, empty) = from_file("failure.scale,cp,cf\n1000,1,5\n,1,5\n")
    assert empty == filled
