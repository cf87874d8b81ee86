"""Data files give the clean file's numbers, or a message that names the cause."""

import codecs
import random

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import fuzzydde as fd

GROWTH = fd.Model("P' = 0.01 * P; P(0) = 146917459")
DECAY = fd.Model("x' = -x; x(0) = 1")
EPIDEMIC = fd.Model("S' = -new; I' = new; new = S * I; S(0) = 9; I(0) = 1")
CENSUS = [146917459, 169590693, 190755799, 203080756]


def census(header="ano;população", separator=";", group="", row="{}{}{}"):
    rows = [row.format(year, separator, f"{count:,}".replace(",", group))
            for year, count in zip((1991, 2000, 2010, 2022), CENSUS)]
    return "\n".join([header, *rows, ""])


@pytest.fixture
def read(tmp_path):
    def read(content, model=DECAY, **options):
        path = tmp_path / "data.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return fd.read_data(path, model, **options)
    return read


FORMS = {
    "commas": census("year,P", ","),
    "points between thousands": census(group="."),
    "commas between thousands": census("year,P", ",", ",", '{}{}"{}"'),
    "thin spaces between thousands": census(group="\u202f"),
    "apostrophes between thousands": census(group="’"),
    "tabs": census("Year\tp", "\t"),
    "bars": census("Year | P (people)", " | "),
    "aligned columns": census("  year   P", "   ", row="  {}{}{}"),
    "a header in a comment": census("# year P", " "),
    "no header": census(""),
    "a title": "Censo, 1991 a 2022\nLinhas;4\n\n" + census(),
    "units": census("year;P\n(a);(people)"),
    "groups above the names": census("when;what\nyear;P"),
    "a total and a source": census() + ";\nTotal;710344707\nFonte: IBGE, 2022\n",
    "empty rows and columns": census(";ano;;P;\n;;;;\n", ";;", row=";{}{}{};\n"),
    "other columns": census("id;país;P;year", row="7;Brasil;{2};{0}"),
    "labels that say total": census("sexo;ano;P", row="Total;{}{}{}"),
    "row numbers": census(",year,people", ",", row="0,{}{}{}"),
    "a declared separator": "sep=;\n" + census(),
    "a code fence": f"```csv\n{census()}```\n",
    "falling years": "\n".join(["ano;P", *census().split()[:0:-1]]),
    "full-width digits": census().replace("9", "９"),
    "CR": census().replace("\n", "\r"),
    "CRLF": census().replace("\n", "\r\n"),
    "UTF-16 BE": codecs.BOM_UTF16_BE + census().encode("utf-16-be"),
    **{encoding: census().encode(encoding)
       for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "latin-1")},
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_of_the_census(read, form):
    data = read(FORMS[form], GROWTH)
    assert (data.times.tolist(), data.values["P"].tolist()) == ([0, 9, 19, 31], CENSUS)
    assert data.shift == 1991
    assert any("1991 is read as the model's time 0" in note for note in data.notes)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "latin-1"])
def test_accented_names_match(read, encoding):
    model = fd.Model("população' = 0; óbitos' = 0; população(0) = 1; óbitos(0) = 1")
    data = read("OBITOS;t;População\n2;1;3\n".encode(encoding), model)
    assert data.values == {"população": [3], "óbitos": [2]}
    assert data.labels["população"] == "População"


@pytest.mark.parametrize("content, options, expected", [
    ("t;x\n0;1,234\n1;0,5", {}, [1.234, 0.5]),
    ("t;x\n0;1.234\n1;0,5", {}, [1234, 0.5]),
    ("t;x\n0;1,234\n0.5;2", {}, [1234, 2]),
    ("t;x\n0;1.234\n1;1.234.567", {}, [1234, 1234567]),
    ("t,x\n0,1.234\n1,0.123", {}, [1.234, 0.123]),
    ('t,x\n0,"1,5"\n1,"2,25"', {}, [1.5, 2.25]),
    ("0,5;1,5\n1,5;2,5", {}, [1.5, 2.5]),
    ("t x\n0,5 1,5\n1,5 2,5", {}, [1.5, 2.5]),
    ("t;x\n0;−1,5E-3\n1;+1 234,5", {}, [-0.0015, 1234.5]),
    ("t;x\n0;1.234", {"decimal": "comma"}, [1234]),
    ("t;x\n0;1.234", {"decimal": "point"}, [1.234]),
    ("t;x\n0;-999\n1;-\n2;3", {"missing": ["-999", "-"]}, [3]),
    ("t;a;b\n0;1;2", {"columns": {"x": "B"}}, [2]),
    ("a;b;c\n1;2;3", {"columns": {"x": 1}, "time": 3}, [1]),
    ("t;x;X\n0;1;2", {"columns": {"x": "X"}}, [2]),
    ("t;y;ž\n0;1;2".encode("cp852"), {"columns": {"x": "ž"}, "encoding": "cp852"}, [2]),
])
def test_numbers_are_read_as_the_file_or_the_caller_proves(read, content, options, expected):
    assert read(content, **options).values["x"].tolist() == expected


@pytest.mark.parametrize("content, fragments", [
    ("t;x\n0;5\n1;1.234", ["line 3", "'1.234'", "1234 with decimal='comma'"]),
    ("t,x\n0,5\n1,1.234", ["line 3", "'1.234'", "1.234 with decimal='point'"]),
    ('t,x\n\n0,"1,234"', ["line 3", "'1,234'", "decimal="]),
    ("t;x\n0;1.5\n1;2,5", ["line 2: '1.5'", "line 3: '2,5'"]),
    ("t,x\n0,1\n1,2,5", ["line 3 has 3 cells"]),
    ("t y x\n0 1 2\n1   3", ["line 3 has 2 cells for 3 columns"]),
    ("t,x\n0,about 5\n1,2", ["line 2: 'about 5' is not a number"]),
    ("0,about 5\n1,2", ["line 1: 'about 5'"]),
    ("t,x\n0,1\n1,#DIV/0!", ["line 3", "missing='#DIV/0!'"]),
    ("t,x\n0,1\n#REF!,2", ["line 3: '#REF!' is not a time"]),
    ("t,x\n0,1\n1,-", ["line 3", "missing='-'"]),
    ("t,x\n0,1\n1,146¹", ["line 3: '146¹'"]),
    ("t,x\n0,1\n1,5%", ["line 3: '5%'"]),
    ("t,x\n0,1\n1,inf", ["line 3: 'inf'"]),
    ("t,x\n0,1\n1,1e999", ["line 3", "too large"]),
    ("t;x\n0;1\n1;12.34.56", ["line 3: '12.34.56'"]),
    ("t,x\n0,1\n,2", ["line 3", "no time"]),
    ("t,x\n0,1\nt,y\n0,2", ["line 3: 't' is not a time"]),
    ('t,x,note\n0,1,"a\n1,2,b\n', ["line 2", "quotation mark"]),
    ("t,x\n0,5\n1,6\n2020-03-02,6", ["line 4: '2020-03-02' is a date"]),
    ("t,a,b\n0,1,2", ["'a'", "'b'", "columns={'x': 'a'}"]),
    ("t,x,X\n0,1,2", ["columns 2 and 3 may both be x"]),
    ("year,month,x\n1,2,3", ["'year'", "'month'", "time='year'"]),
    (",x\n0,5\n1,6", ["no column of times"]),
    ("year,x\n1991,5\n2000,6", ["from 1991 to 2000", "origin=1991", "origin=0"]),
    ("year,x\n1991,1\n2000,1", ["origin=1991"]),
    ("day,x\n43900,5\n43990,6", ["origin=43900"]),
    ("t,x\n", ["no row with a time and a value"]),
    ("", ["no row with a time and a value"]),
    (b"PK\x03\x04....", ["save the sheet as CSV"]),
    (b"\x89PNG\r\n\x1a\n\x01\x02", ["not a text file"]),
    ("t,x\n0,1\n".encode("utf-16")[:-1], ["utf-16", "encoding="]),
])
def test_doubts_and_mistakes_are_named(read, content, fragments):
    with pytest.raises(fd.ParseError, match="data.csv: ") as caught:
        read(content)
    for fragment in fragments:
        assert fragment in str(caught.value)


def test_gaps_stay_in_their_own_column(read):
    data = read("t,i,s,New\n0,1,9\n1,,8,NA\n2,n/a,,\n3,4,6,24", EPIDEMIC)
    assert data.times.tolist() == [0, 1, 3]
    assert_array_equal(list(data.values.values()),
                       [[9, 8, 6], [1, np.nan, 4], [np.nan, np.nan, 24]])
    assert list(data.values) == ["S", "I", "new"]
    assert "I has no value on lines 3, 4" in data.notes


def test_repeated_times_are_kept_and_told(read):
    data = read("t,x\n1,5\n0,3\n1,4")
    assert data.values["x"].tolist() == [3, 5, 4]
    assert data.notes == ("times repeat in 1 of 3 rows; all are kept",)


def test_columns_of_several_states_are_not_guessed(read):
    with pytest.raises(fd.ParseError, match="say which column is which"):
        read("day,cases\n0,1\n1,2", EPIDEMIC)


def test_a_state_may_be_named_like_the_time(read):
    assert read("T,t\n20,1", fd.Model("T' = -T; T(0) = 1")).values == {"T": [20]}
    assert read("N,n\n20,1", fd.Model("N[n+1] = N[n]; N[0] = 1")).values == {"N": [20]}


def test_the_origin_is_the_row_with_the_initial_value(read):
    data = read(census("ano;P\n1980;121150573"), GROWTH)
    assert data.times.tolist() == [0, 9, 19, 31]
    assert "left out, as before the model's start: line 2" in data.notes


def test_a_given_origin_and_a_model_in_years(read):
    assert read(census(), GROWTH, origin=1990).times.tolist() == [1, 10, 20, 32]
    assert read(census(), GROWTH, origin=0).times[0] == 1991
    in_years = fd.Model("P' = P; P(1990) = 1")
    assert read(census(), in_years).times[0] == 1991
    assert read("t,P\n0,1\n9,2", in_years).times.tolist() == [1990, 1999]


@pytest.mark.parametrize("options", [
    {"decimal": "dot"}, {"separator": 3}, {"origin": np.nan}, {"encoding": "hex"},
    {"encoding": "none"}, {"time": 9}, {"columns": {"y": 2}}, {"columns": ["x"]}])
def test_wrong_options(read, options):
    with pytest.raises(fd.ArgumentError):
        read("t,x\n0,1", **options)


def test_damaged_files_give_data_or_an_error(read):
    generator, outcomes = random.Random(1), set()
    for _ in range(500):
        content = bytearray(census(group=".").encode())
        for _ in range(generator.randint(1, 6)):
            at = generator.randrange(len(content) + 1)
            content[at:at + generator.randint(0, 12)] = generator.choices(b'\n\0 "#,-.;19e\xff')
        try:
            outcomes.add(np.isfinite(read(bytes(content), GROWTH).values["P"]).all())
        except fd.ParseError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}
