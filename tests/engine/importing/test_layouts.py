"""Layouts in miniature. All figures are made up."""

import datetime
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ltc_engine.assumptions.catalogue import TABLES
from ltc_engine.importing.age_labels import age_of
from ltc_engine.importing.interpret import interpret
from ltc_engine.importing.sanity import sanity_lines
from ltc_engine.importing.workbook import Sheet, Workbook
from ltc_engine.notes import InputError
from tests.engine.importing.importer import assumptions, notes, read, still_open, values

PEOPLE = {"male 0-64": 5100, "male 65+": 900, "female 0-64": 5000, "female 65+": 1200}
POPULATIONS = {
    "wide": "Age,M,F\n0-64,5100,5000\n65+,900,1200\nTotal,6000,6200\nMedian age,38.1,40.2",
    "spanish letters": "Edad;H;M\nDe 0 a 64 años;5100;5000\n65 y más;900;1200",
    "stacked": "Title\nAge,Count\nMales\n0-64,5100\n65+,900\nFemales\n0-64,5000\n65+,1200\n"
    "Persons\n0-64,10100\n65+,2100\n\n© Office",
    "persons first": "Age,Count\nPersons\n0-64,10100\n65+,2100\nMen\n0-64,5100\n65+,900\n"
    "Women\n0-64,5000\n65+,1200",
    "two tables": "Table 1: men\nAge,No.\n0-64,5100\n65+,900\n\nTable 2: women\nAge,No.\n"
    "0-64,5000\n65+,1200",
    "totals head the ages": "Group,2020\nMales,6000\n0-64,5100\n65+,900\nFemales,6200\n"
    "0-64,5000\n65+,1200",
    "across": ",Under 65,65 and over,All ages\nHommes,5100,900,6000\nFemmes,5000,1200,6200",
    "sex and age across": "Area,M0-64,M65+,F0-64,F65+\nNorth,5100,900,5000,1200",
    "side by side": "Males,,,Females,\nAge,Number,,Age,Number\n0-64,5100,,0-64,5000\n"
    "65+,900,,65+,1200",
    "merged rows": "Sex,Age,Count\nMale,0-64,5100\n,65+,900\nFemale,0-64,5000\n,65+,1200",
    "thousands": "Population (thousands)\nAge,Men,Women\n0-64,5.1,5\n65+,0.9,1.2",
    "german": "Bevölkerung\n;31.12.2020;;\nAlter;männlich;weiblich;Insgesamt\n"
    "unter 65 Jahre;5 100;5 000;10 100\n65 Jahre und mehr;900;1 200;2 100\n___\nStand: 2021",
    "coded": "REF_DATE,GEO,Sex,Age group,UOM_ID,SCALAR_FACTOR,VECTOR,VALUE,STATUS,DECIMALS\n"
    "2020,X,Males,0 to 64 years,249,units,v1,5100,,0\n"
    "2020,X,Males,65 years and over,249,units,v2,900,E,0\n"
    "2020,X,Females,0 to 64 years,249,units,v3,5000,,0\n"
    "2020,X,Females,65 years and over,249,units,v4,1200,,0",
    "packed": "unit,sex,age\\TIME\t2020\nNR,M,Y_LT65\t5100 p\nNR,M,Y_GE65\t900\nNR,M,Y_GE85\t9\n"
    "NR,F,Y_LT65\t5000\nNR,F,Y_GE65\t1200\nNR,F,TOTAL\t6200\nNR,F,UNK\t:",
    "year of birth": "Année de naissance;Âge révolu;Nombre d'hommes;Nombre de femmes;Ensemble\n"
    "2019;0 à 64 ans;5100;5000;10100\n1954;65 ou plus;900;1200;2100",
    "names above": "Unit of measure,,Number\nCountry,,Ruritania\n\nSEX,Males,,Females,\n"
    "AGE (Labels)\nLess than 65 years,5100,,5000,p\n65 years or over,900,e,1200,\n"
    "\n:,not available",
    "figures first": "No.,Sex,Age\n5100,Men,0-64\n900,Men,65+\n5000,Women,0-64\n1200,Women,65+",
    "repeated": "sex,age,persons\nM,0-64,5100\nM,65+,900\nM,65+,900\nF,0-64,5000\nF,65+,1200",
}  # fmt: skip


@pytest.mark.parametrize("layout", POPULATIONS)
@pytest.mark.parametrize(
    "respell",
    [
        str.encode,
        lambda text: text.upper().encode("utf-16"),
        lambda text: text.lower().encode("cp1252"),
        lambda text: ("Estimates, by age\n\n" + text.replace("\n", "\r\n\r\n")).encode("utf-8-sig"),
    ],
)
def test_one_population_in_many_layouts(layout, respell):
    assert values("population", respell(POPULATIONS[layout])) == PEOPLE


@pytest.mark.parametrize(
    ("label", "band"),
    [
        ("0–4", "0-4"), ("0 to 4 years", "0-4"), ("<1 year", "0"), ("De 65 a 69 años", "65-69"),
        ("60-64 ans", "60-64"), ("100 and over", "100+"), ("Y_LT1", "0"), ("Y_GE85", "85+"),
        ("Y5", "5"), ("95 ans ou plus", "95+"), ("5 bis unter 10 Jahre", "5-9"), ("Age 7", "7"),
        ("Moins de 20 ans", "0-19"), ("[5,10)", "5-9"), ("1-Jährige", "1"), ("2020", "None"),
    ],
)  # fmt: skip
def test_age_labels(label, band):
    assert str(age_of(label)) == band


@pytest.mark.parametrize(
    ("labels", "bands"),
    [
        ("0-1 1-2 2-3 3+", "0 1 2 3+"),
        ("0-1 1-5 5-10 10-15", "0 1-4 5-9 10-14"),
        ("0-1 2-3 4-5 6+", "0-1 2-3 4-5 6+"),
        ("0 1 5 10", "0 1-4 5-9 10+"),
        ("0-4 05-Sep Oct-14 15-19", "0-4 5-9 10-14 15-19"),
        ("0-4 5-9 0-9 10-14 5-14", "0-4 5-9 10-14"),
    ],
)
def test_series_of_ages(labels, bands):
    text = "Age,Men\n" + "\n".join(f"{label},700" for label in labels.split())
    assert list(values("population", text)) == [f"male {band}" for band in bands.split()]


def test_date_cells_are_read_back_as_ages():
    ages = ["0-4", datetime.date(2024, 9, 5), datetime.date(2014, 10, 1), "15-19"]
    sheet = Sheet("S", [["Age", "Men"], *([age, 7.0] for age in ages)])
    reading = interpret(Workbook("b", (sheet,)), "population", assumptions(), {})
    assert reading.table.labels("age") == ("0-4", "5-9", "10-14", "15-19")
    assert "as 5-9" in notes(reading)


@pytest.mark.parametrize(
    ("table", "text", "name", "answer", "expected"),
    [
        ("population", "Age;Men\n0+;82.319", "decimal", "comma", 82319),
        ("population", "Age;Men\n0+;82.319", "decimal", "point", 82.319),
        ("population", "Sex,Age,N\nM,0+,5", "sex:M", "female", 5),
        ("population", "Age,N\n0+,5", "sex", "male", 5),
        ("population", "Men,2019,2020\n0+,5,6", "year", "2020", 6),
        ("population", "Men,North,South\n0+,5,6", "pick:row 1", "south", 6),
        ("prevalence", "Men,mild\n65+,12.5", "unit", "per-1000", 0.0125),
        ("prevalence", "Men,mild (%)\n65+,0.5", "unit", "percent", 0.005),
        ("prevalence", "Men,Limited\n65+,0.5", "state", "mild", 0.5),
        ("mortality", "Age,Men\n60,0.1\n61,0.2", "measure", "qx", 0.1),
        ("mortality", "Men\nx,qx\n60,0.1\n65,0.2\n70,0.3", "ages", "groups", 0.1),
    ],
)
def test_two_readings_are_left_open(table, text, name, answer, expected):
    assert still_open(read(table, text)) == [name]
    assert next(iter(values(table, text, {name: answer}).values())) == expected


@pytest.mark.parametrize(
    "text",
    [
        "Men,Well,Mild,Severe\n65+,0.7,0.2,0.1",
        "Men,Well,Mild,Severe\n65+,70,20,10",
        "Men,Mild,Severe\n65+,20%,10%",
        "Per 1000\nMen,Mild,Severe\n65+,200,100",
        "Men,Well,Mild,Severe\n65+,35,10,5",
        "Men,Mild,Severe,Total\n65+,400,200,2000",
        "sex,age,state,cases,n\nmale,65+,mild,400,2000\nmale,65+,severe,200,2000",
        "Men,65+\nMild,0.2\nSevere,0.1",
    ],
)
def test_prevalence_in_any_unit(text):
    assert values("prevalence", text) == {"male 65+ mild": 0.2, "male 65+ severe": 0.1}


def test_labels_are_matched_to_states_and_added():
    text = "Age,Level,Men\n65+,I,0.25\n65+,II,0.125\n65+,III,0.125"
    assert still_open(read("prevalence", text)) == ["state:I", "state:II", "state:III"]
    found = values("prevalence", text, {"I": "mild", "ii": "severe", "III": "Severe"})
    assert found == {"male 65+ mild": 0.25, "male 65+ severe": 0.25}


def test_population_by_state():
    found = values("population", "Women,Well,Mild,Severe,Total\n65+,70,20,10,100")
    assert found == {"female 65+ well": 70, "female 65+ mild": 20, "female 65+ severe": 10}


MATRIX = "From,Well,Mild,Severe,Dead\nWell,0.7,0.2,,{}\nMild,0,0.7,0.1,0.2\nSevere,0,0,0.5,0.5\n"


@pytest.mark.parametrize("line", ["{} aged {}", "{},{}"])
def test_matrices_as_blocks(line):
    text = "".join(
        f"{line.format(sex, age)}\n{MATRIX.format(0.1)}Dead,0,0,0,1\n\n"
        for sex in ("Males", "Females")
        for age in ("65-74", "75+")
    )
    found = values("transitions", text)
    assert (len(found), found["female 75+ well mild"], found["male 65-74 mild dead"]) == (
        36,
        0.2,
        0.2,
    )


def test_a_matrix_row_that_does_not_sum_to_one_is_named():
    fault = read("transitions", "Males 65+\n" + MATRIX.format(0.2)).fault
    assert "from well): the shares sum to 1.1" in fault


def test_rates_above_one_are_valid_intensities():
    assert values("intensities", ",Well,Dead\nWell,,1.5\nMild,0,1") == {
        "well dead": math.log(1.5),
        "mild dead": 0,
    }


@pytest.mark.parametrize(
    "text",
    [
        "Parameter,Men,Women\nc,0.1,0.2\nh,0.3,0.4\nk,0.5,0.6",
        ",c,h,k\nM,0.1,0.3,0.5\nF,0.2,0.4,0.6",
    ],
)
def test_parameters_either_way_round(text):
    rows = read("mortality_trend", text).table.rows
    assert (rows["male",][:3], rows["female",][:3]) == ((0.1, 0.3, 0.5), (0.2, 0.4, 0.6))


@pytest.mark.parametrize(
    ("table", "text", "answers", "expected"),
    [
        (
            "costs",
            "State,Home,Nursing,Total\nMild,10,5,15",
            {},
            {"mild Home": 10, "mild Nursing": 5},
        ),
        ("gdp", "GDP in millions\n,2020,2021\nLand,1.5,2", {}, {"2020": 1.5e6, "2021": 2e6}),
        ("total_fertility", "Year,TFR\n2020,1.5\n2030,1.6", {}, {"2020": 1.5, "2030": 1.6}),
        ("fertility", "Age,ASFR\n20-29,80\n30-39,95.5", {}, {"20-29": 0.08, "30-39": 0.0955}),
        (
            "migration",
            "Men,2020,2030\n0+,-5,6",
            {"year": "all"},
            {"male 0+ 2020": -5, "male 0+ 2030": 6},
        ),
        (
            "mortality",
            "Men\nx,Deaths,Exposure\n60,0,500\n61,0,400",
            {},
            {"male 60": 0, "male 61": 0},
        ),
        ("mortality", "Men\nx,qx\n70,21.5\n71,23", {}, {"male 70": 0.0215, "male 71": 0.023}),
        (
            "mortality",
            "Men\nx,lx\n98,100\n99,60\n100,20",
            {},
            {"male 98": 0.4, "male 99": 2 / 3, "male 100": 1},
        ),
        (
            "mortality",
            ",,Male,,,Female,\nExact age,Death probability,Number of lives,Life expectancy,"
            "Death probability,Number of lives,Life expectancy\n"
            "118,0.5,100,1.0,0.4,100,1.1\n119,1,50,0.5,1,60,0.5",
            {},
            {"male 118": 0.5, "male 119": 1, "female 118": 0.4, "female 119": 1},
        ),
        (
            "population",
            "Index,Variant,Region,Location code,Year,0,1,2,3+\n1,Estimates,A,900,2020,5,6,7,8\n"
            "2,Estimates,B,901,2020,1,2,3,4",
            {"region": "b", "sex": "all"},
            {"all 0": 1, "all 1": 2, "all 2": 3, "all 3+": 4},
        ),
    ],
)
def test_other_tables(table, text, answers, expected):
    assert values(table, text, answers) == pytest.approx(expected)


@pytest.mark.parametrize(
    "text",
    [
        "Life tables\nMales,,,,,Females\nage,mx,qx,ex,,age,mx,qx,ex\n"
        "99,0.5,0.4,1.7,,99,0.35,0.3,2.25\n100,0.67,0.5,1.5,,100,0.5,0.4,2",
        "sex,age,indic,geo\\TIME\t2020\n"
        + "".join(
            f"{sex},{age},{name},XX\t{value}\n"
            for sex, qx, ex in (("M", 0.4, 1.7), ("F", 0.3, 2.25))
            for name, first, last in (("PROBDEATH", qx, 1), ("LIFEXP", ex, 1.5 + (sex == "F") / 2))
            for age, value in (("Y99", first), ("Y_GE99", ":"), ("Y_GE100", last))
        ),
    ],
)
def test_a_life_table_is_closed_by_its_own_expectancy(text):
    rows = read("mortality", text).table.rows
    assert (rows["male", "99"][0], rows["female", "100+"][1]) == (0.4, 2)


def test_a_mistyped_figure_or_age_is_not_dropped():
    assert "row 3 (male, 61)" in read("population", "Age,Men\n60,5\n61,x7\n62,5").fault
    assert "row 4: “62 yeras”" in read("population", "Age,Men\n60,5\n61,7\n62 yeras,5").fault


def test_a_first_row_with_no_usable_figure_is_not_a_header():
    assert "row 2 (male, 0-4)" in read("population", "Age,Men\n0-4,about 5\n5+,7").fault


def test_an_age_in_unknown_words_is_asked():
    text = "Age,Men\n98,9\n99,7\nCentenarians,5"
    assert still_open(read("population", text)) == ["age:Centenarians"]
    assert values("population", text, {"age:Centenarians": "100+"})["male 100+"] == 5


def test_one_stray_decimal_does_not_turn_thousands_into_ones():
    text = "Age;Men\n" + "".join(f"{age};82.3{age}0\n" for age in range(10)) + "10;81.001\n"
    assert still_open(read("population", text + "11;312.0")) == ["decimal"]


def test_every_guess_can_be_changed():
    text = "Age,Men,Women\n0+,5,6"
    assert values("population", text, {"column C": "ignore"}) == {"male 0+": 5}
    assert read("population", text, {"year": "1999"}).unused == {"year": ""}


def test_sanity_figures():
    table = read("population", POPULATIONS["wide"]).table
    assert sanity_lines(table, assumptions()) == [
        "Total population: 12,200 (male 6,000, female 6,200)"
    ]


WORDS = (
    "age sex year qx lx Lx ex mx deaths exposure persons prevalence state from to male F M Total "
    "well mild dead n 0 1 5 10 0-4 5-9 85+ 2020 2021 0.5 0,5 1.234 1e999 -3 5% : - % a,b Note: c h"
)
CELLS = st.one_of(
    st.sampled_from([*WORDS.split(), None]), st.floats(), st.dates(), st.text(max_size=4)
)


@st.composite
def damaged_sheets(draw):
    text = draw(st.sampled_from([*POPULATIONS.values(), MATRIX.format(0.1)]))
    rows = [[cell or None for cell in line.split(",")] for line in text.splitlines()]
    for cell in draw(st.lists(CELLS, max_size=4)):
        row = draw(st.sampled_from(rows))
        row[draw(st.integers(0, len(row) - 1))] = cell
    return rows


@settings(max_examples=150)
@given(damaged_sheets() | st.lists(st.lists(CELLS, max_size=5), max_size=6), st.randoms())
def test_any_cells_and_answers_give_a_table_or_a_fault(rows, random):
    book = Workbook("b", (Sheet("S", rows),))
    for name in ("population", "mortality", "prevalence", random.choice(list(TABLES))):
        answers = {}
        for _ in range(3):
            reading = interpret(book, name, assumptions(), answers)
            assert bool(reading.fault) == (reading.table is None)
            if reading.table:
                assert sanity_lines(reading.table, assumptions())
            for decision in reading.decisions:
                if decision.options and (decision.value is None or random.random() < 0.1):
                    answers[decision.name] = random.choice(decision.options).value


@given(st.binary(max_size=60))
def test_any_bytes_give_a_table_or_a_users_error(content):
    try:
        reading = read("population", b"Age,Men\n0,5\n" + content)
    except InputError as error:
        message = str(error)
    else:
        message = reading.fault or reading.source
    assert message
