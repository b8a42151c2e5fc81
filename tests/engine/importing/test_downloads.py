"""Real downloads, against the values that their publishers print."""

import json

import pytest

from ltc_engine.importing.formats.open import read_file
from ltc_engine.importing.interpret import interpret
from ltc_engine.importing.sanity import life_expectancies
from tests.engine.importing.importer import assumptions

CASES = {
    "hmd_usa_female": ("mortality", {"year": "2013", "column": "qx"}),
    "hmd_usa_population": ("population", {"year": "2011"}),
    "abs_life": ("mortality", {"sheet": "table 9", "region": "Australia"}),
    "abs_population": ("population", {"sheet": "Table_6", "column": "australia"}),
    "cdc": ("mortality", {}),
    "who": ("mortality", {"Indicator": "nqx", "year": "2019"}),
    "soa_2012": ("mortality", {}),
    "soa_cia": ("mortality", {}),
    "ine_population": ("population", {"region": "07 Castilla y León", "Sexo": "Hombres, Mujeres"}),
    "ine_spain": ("mortality", {"Funciones": "Tasa de mortalidad", "Periodo": "2020"}),
    "un_wpp": ("population", {"Time": "2023", "Variant": "Median"}),
    "populationpyramid": ("population", {}),
    "eurostat": ("prevalence", {"wstatus": "EMP", "geo": "AT", "year": "2022", "state": "mild"}),
    "drees": ("prevalence", {"sheet": "Graphique 2", "measure": "GALI", "state": "mild"}),
}


@pytest.mark.parametrize("start", CASES)
def test_a_download_meets_its_published_values(outside, start):
    path = next((outside / "files").glob(f"{start}*"))
    expected = json.loads((path.parent / "expected.json").read_text("utf-8"))[path.name]
    name, answers = CASES[start]
    book = read_file(path)
    reading = interpret(book, name, assumptions(), answers)
    assert (reading.fault, reading.unused) == ("", {})
    table = reading.table
    for spot in expected["spot_values"]:
        sex, age, value = spot["sex"].replace("total", "all"), spot["age"], spot["value"]
        if (start, age) == ("eurostat", "18-64"):
            assert any("“18-64”" in note.text for note in reading.notes)  # It overlaps others.
        elif name == "prevalence":
            assert table.rows[sex, age, "mild"][0] == pytest.approx(value / 100)
        else:
            found = (table.rows.get((sex, age)) or table.rows[sex, f"{age}+"])[0]
            if expected["quantity"].startswith("mx"):
                ax = table.rows.get((sex, age), (0, None))[1] or 0.5
                found = 1000 * found / (1 - (1 - ax) * found)
            assert found == pytest.approx(value, rel=1e-3 if start == "ine_spain" else 1e-9)
    for word, published in (expected["published_life_expectancy"] or {}).items():
        sex = word.replace("total", "all")
        own = interpret(book, name, assumptions(), {**answers, "sex": sex}).table
        ours = life_expectancies(own, assumptions())
        assert [ours[sex, 0], ours[sex, 65]] == pytest.approx(list(published.values()), abs=0.05)
