"""read_core. Each file in core/ has one quirk, and made-up numbers."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from petro_models import datasets, fitting
from petro_models.readers import ReadError, read_core

FILES = Path(__file__).parent / "core"
BRINE = pd.DataFrame(
    {
        "plug": ["A1", "A2", "Café"],
        "phi": [0.215, 0.116, 0.0825],
        "formation_factor": [19.25, 70.5, 1450.0],
    }
)
DRAINED = pd.DataFrame(
    {
        "plug": [1, 1, 2, 2],
        "phi": [0.25, 0.25, 0.2, 0.2],
        "formation_factor": [16.0, 16.0, 24.0, 24.0],
        "sw": [1.0, 0.5, 1.0, 0.4],
        "resistivity_index": [1.0, 4.0, 1.0, 6.5],
    }
)


def each_file(folder):
    names = sorted(path.name for path in (FILES / folder).iterdir())
    return pytest.mark.parametrize("name", names)


def read(text, **arguments):
    return read_core(text.encode(), **arguments)


@each_file("brine")
def test_each_quirk_gives_the_clean_table(name):
    assert_frame_equal(read_core(FILES / "brine" / name), BRINE, check_exact=True)


@each_file("drained")
def test_each_drained_layout_gives_the_clean_table(name):
    assert_frame_equal(read_core(FILES / "drained" / name), DRAINED, check_exact=True)


UNCLEAR = {
    "two_porosities.csv": ("'Brine porosity'.*phi=", {"phi": "helium Porosity"}),
    "same_heading_twice.csv": ("'Porosity_2'.*phi=", {"phi": "Porosity_2"}),
    "two_sheets.xlsx": ("'Ambient', 'Stressed'.*sheet=", {"sheet": "Ambient"}),
    "fraction_marked_percent.csv": ("percent.*units=", {"units": {"phi": "fraction"}}),
    "percent_marked_fraction.csv": ("fraction.*units=", {"units": {"phi": "%"}}),
    "thousands_or_decimal.csv": ("Row 4, column C.*decimal=", {"decimal": ","}),
    "unknown_heading.csv": ("No porosity.*'Voids'.*phi=", {"phi": "Voids"}),
    "no_rw.csv": ("No Rw.*rw=0.05", {"rw": 0.5}),
}


@each_file("unclear")
def test_an_ambiguity_names_the_argument_that_settles_it(name):
    message, argument = UNCLEAR[name]
    with pytest.raises(ReadError, match=message):
        read_core(FILES / "unclear" / name)
    assert_frame_equal(read_core(FILES / "unclear" / name, **argument), BRINE)


BROKEN = {
    "not_a_number.csv": r"Row 5, column C \('formation_factor'\): '7O.5' is not a",
    "last_row_mistyped.csv": "Row 4, column B.*not a number",
    "unquoted_decimal_commas.csv": "Row 2 has 5 cells.*decimal comma",
    "short_row.csv": "Row 3 has 2 cells.*ragged",
    "open_quote.csv": "Line 3 opens a quotation mark",
    "mixed_percent_and_fraction.csv": r"percent or fraction.*11.6 \(row 3\)",
    "header_only.csv": "no rows",
    "unsaved_formula.xlsx": "Row 3, column C.*formula with no saved value",
    "truncated.xlsx": "damaged or truncated",
}


@each_file("broken")
def test_a_broken_file_is_refused_with_the_place(name):
    with pytest.raises(ReadError, match=BROKEN[name]):
        read_core(FILES / "broken" / name)


def test_archies_own_file_reads_as_the_dataset_and_fits():
    core = read_core(Path(datasets.__file__).with_name("nacatoch.csv"))
    assert_frame_equal(core, datasets.nacatoch())
    assert fitting.fit(core, "archie").params["m"] == pytest.approx(2.00745, abs=1e-5)


@pytest.mark.parametrize(
    "heading",
    [
        "POROSITY",
        "Φ",
        "ϕ [-]",
        "Ø",
        "phi_frac",
        "Porosity, v/v",
        "Porosity (He)",
        "Porosity, φ",
        "Porosity at 800 psi",
    ],
)
def test_names_for_porosity(heading):
    assert read(f"{heading};F\n0.2;25\n").phi.tolist() == [0.2]


@pytest.mark.parametrize(
    "heading",
    ["frf", "F.F.", "Formation factor, F", "F (R0/Rw)", "R0/Rw", "FRF at 800 psi"],
)
def test_names_for_the_formation_factor(heading):
    assert read(f"phi;{heading}\n0.2;25\n").formation_factor.tolist() == [25]


@pytest.mark.parametrize("heading", ["1/F", "log F", "F error", "f (Hz)", "Temp (F)"])
def test_a_lookalike_is_not_the_formation_factor(heading):
    with pytest.raises(ReadError, match="No formation factor"):
        read(f"phi,{heading}\n0.2,25\n")


@pytest.mark.parametrize("gap", ["", "n/a", "N/A", "-", "–", "#N/A", "NaN", "-999.25"])
def test_a_gap_is_nan_and_its_row_is_kept(gap):
    core = read(f"plug,phi,F\na,{gap},20\nb,0.2,25\nc,0.1,{gap}\n")
    np.testing.assert_array_equal(core.phi, [np.nan, 0.2, 0.1])
    np.testing.assert_array_equal(core.formation_factor, [20, 25, np.nan])


def test_a_plug_never_borrows_the_porosity_of_another():
    core = read("plug,phi,F,Sw,RI\na,0.2,25,1,1\n,,,0.5,4\nb,,30,1,1\n,,,0.5,5\n")
    np.testing.assert_array_equal(core.phi, [0.2, 0.2, np.nan, np.nan])
    assert core.formation_factor.tolist() == [25, 25, 30, 30]


def test_tight_rock_needs_its_unit_only_when_it_could_be_a_fraction():
    assert read("phi,F\n0.8,9000\n2.5,900\n7,150\n").phi.tolist() == [
        0.008,
        0.025,
        0.07,
    ]
    with pytest.raises(ReadError, match="percent or fraction"):
        read("phi,F\n0.8,9000\n0.7,9900\n")


@pytest.mark.parametrize(
    ("last_row", "said", "rows"),
    [
        ("Mean,0.15,60", r"summaries.*4 \('Mean'\)", 2),
        ("Rw at 25 °C:,0.05,25", "summaries or notes", 2),
        (",0.15,60", "no name.*'row 4'", 3),
        ("a,0.15,60", "more than one porosity.*'a'", 3),
    ],
)
def test_a_doubtful_row_is_never_dropped_or_kept_in_silence(last_row, said, rows):
    with pytest.warns(UserWarning, match=said):
        assert len(read(f"plug,phi,F\na,0.2,25\nb,0.1,95\n{last_row}\n")) == rows


def test_a_ratio_that_contradicts_its_resistivities_warns():
    with pytest.warns(UserWarning, match="R0/Rw is over 5% away.*row 3"):
        core = read("phi,F,R0,Rw\n0.2,25,2.5,0.1\n0.1,95,19,0.1\n")
    assert core.formation_factor.tolist() == [25, 95]


def test_resistivities_are_converted_and_a_resistance_is_refused():
    core = read("phi,R0 (ohm.cm),Rw (S/m)\n0.2,250,10\n")
    assert core.formation_factor[0] == pytest.approx(25)
    with pytest.raises(ReadError, match=r"'ohm' of 'R0 .* not a known unit"):
        read("phi,R0 (ohm),Rw\n0.2,250,0.1\n")


def test_three_decimals_are_read_by_the_evidence_of_the_file():
    for text in ("phi;F\n20;24,125\n", "phi\tF\n0,2\t24,125\n", "phi;F\n0.2;24.125\n"):
        assert read(text).formation_factor[0] == 24.125
    with pytest.raises(ReadError, match="ambiguous"):
        read("phi\tF\n20\t24,125\n")


def test_other_code_pages():
    assert read_core("Plug;φ;F\nα1;0,2;25\n".encode("cp1253")).plug[0] == "α1"
    russian = "Plug;phi;F\nКерн;0,2;25\n".encode("cp1251")
    with pytest.warns(UserWarning, match="encoding="):
        assert read_core(russian).phi[0] == 0.2
    assert read_core(russian, encoding="cp1251").plug[0] == "Керн"


def test_names_keep_their_spelling():
    names = ["007", "1.10", "3#", "$5$", "<b>"]
    text = "plug,phi,F\n" + "".join(f"{name},0.2,25\n" for name in names)
    assert read(text).plug.tolist() == names


def test_the_table_says_what_was_done():
    core = read_core(FILES / "brine" / "other_columns.csv")
    assert core.attrs["title"] == "other_columns.csv"
    assert core.attrs["columns"] == {
        "plug": "Sample",
        "phi": "Helium porosity",
        "formation_factor": "F",
    }
    assert "'Sw', 'Remarks'" in core.attrs["notes"][-1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"phi": "Voids"}, "not in the file, which has 'plug'"),
        ({"phi": 2}, "must be a column's name"),
        ({"units": "%"}, "must be like"),
        ({"units": {"phi": "furlong"}}, "not a known unit"),
        ({"decimal": ";"}, "must be"),
        ({"sheet": "A"}, "not a workbook"),
        ({"encoding": "klingon"}, "not a known encoding"),
        ({"rw": -1}, "outside its allowed range"),
    ],
)
def test_a_bad_argument_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        read_core(io.StringIO("plug,phi,F\na,0.2,25\n"), **arguments)
