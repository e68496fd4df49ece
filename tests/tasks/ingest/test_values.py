import datetime as dt

import numpy as np
import pandas as pd
import pytest

from tasks.ingest.reading import Reading, UnsettledError
from tasks.ingest.values.angles import parse_angle
from tasks.ingest.values.days import date_text_in
from tasks.ingest.values.moments import parse_clock_cell, parse_moments
from tasks.ingest.values.numbers import parse_numbers
from tasks.ingest.values.text import as_names

NAN = np.nan


def numbers(texts, **options):
    return parse_numbers(pd.Series(texts, name="weight"), Reading("f", "tonnages"), **options).tolist()


def moments(texts, order=None, expected=None):
    parsed = parse_moments(pd.Series(texts), Reading("f", "tonnages"), order, "Europe/Amsterdam", expected)
    return [str(moment).removesuffix(" 00:00:00") for moment in parsed]


@pytest.mark.parametrize(
    ("texts", "values"),
    [
        (["1,5", "1.250", "1.250,75"], [1.5, 1250, 1250.75]),
        (["1.5", "1,250", "1,23,456.5"], [1.5, 1250, 123456.5]),
        (["0,125", "1,250"], [0.125, 1.25]),
        (["1 250", "1\u202f250,5", "1'250"], [1250, 1250.5, 1250]),
        (["+2", "−2", ".5", "2.", "1.5E+03", "１２．５"], [2, -2, 0.5, 2, 1500, 12.5]),
        (["1.5", "2,5"], [1.5, 2.5]),
        (["", "inf", "NaN", "1e999", "1.2.3", "12 34", "ca. 3", "0x10"], [NAN] * 8),
        ([1.234, "1,5", "2"], [1.234, 1.5, 2]),
    ],
)
def test_numbers(texts, values):
    np.testing.assert_array_equal(numbers(texts), values)


def test_a_number_with_two_readings_is_never_guessed():
    with pytest.raises(UnsettledError, match=r'decimal = "," \(1.250\) or decimal = "." \(1250\) in \[tonnages\]'):
        numbers(["850", "1,250"], likely_marks=".")
    with pytest.raises(UnsettledError):  # one slip must not multiply the others by 1,000
        numbers(["1.234", "2.345", "1,5"], likely_marks=".")
    assert numbers(["850", "1,250"], decimal=".") == [850, 1250]


def test_any_number_survives_any_locale():
    values = np.random.default_rng(1).lognormal(5, 4, 300).round(2).tolist()
    for group, mark in (",.", ".,", " ,", "'."):
        assert numbers([f"{value:,.2f}".translate(str.maketrans(",.", group + mark)) for value in values]) == values


@pytest.mark.parametrize(
    "text",
    [
        *("2026-03-02", "2026/3/2", "20260302", "46083", "46083.0", "02.03.2026", "2.3.26", "2 Mar 2026", "02-MAR-26"),
        *("March 2nd, 2026", "Mon, 2 March 2026", "2. März 2026", "2 de marzo de 2026", "2 mrt 2026", "2026年3月2日"),
        *("115/03/02", "1772409600000"),
    ],
)
def test_spellings_of_a_date(text):
    assert moments([text, "rubbish"]) == ["2026-03-02", "NaT"]


@pytest.mark.parametrize(
    ("text", "local"),
    [
        ("2026-03-01T23:30:00Z", "2026-03-02 00:30:00"),
        ("2026-07-01 17:30:00.250-05:00", "2026-07-02 00:30:00.250000"),
        ("2026-03-01 23:30", "2026-03-01 23:30:00"),
        ("3/13/2026 12:05 AM", "2026-03-13 00:05:00"),
        ("13/3/2026 1:05:09 pm", "2026-03-13 13:05:09"),
        ("46083.75", "2026-03-02 18:00:00"),
        ("20260302T063000", "2026-03-02 06:30:00"),
        ("2026-02-30", "NaT"),
        ("2026-03-02 25:00", "NaT"),
        ("2026-03", "NaT"),
    ],
)
def test_a_time_is_on_the_citys_clock_alone_and_among_other_spellings(text, local):
    assert moments([text]) == moments([text, "2 Mar 2026"])[:1] == [local]


def test_day_and_month_are_settled_by_data_or_config():
    assert moments(["02/03/2026", "13/03/2026"])[0] == "2026-03-02"
    assert moments(["02/03/2026", "02/13/2026"])[0] == "2026-02-03"
    assert moments(["02/03/2026"], expected=dt.date(2026, 2, 3)) == moments(["02/03/2026"], "mdy") == ["2026-02-03"]
    assert moments(["03/03/2026"]) == ["2026-03-03"]
    for texts in (["02/03/2026"], ["02-03-2026"], ["13/03/2026", "03/14/2026"], ["26/03/01", "26/03/02"]):
        with pytest.raises(UnsettledError, match="date_order"):
            moments(texts)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("rest-2026-03-02.csv", "2026-03-02"),
        ("w_20260302_0630.csv", "20260302"),
        ("2026/03/02/lifts.csv", "2026/03/02"),
        ("Wiegungen 02.03.2026.xlsx", "02.03.2026"),
        ("2026-03-01_2026-03-07.csv", None),
        ("2026-03.csv", None),
    ],
)
def test_the_date_in_a_name(name, text):
    assert date_text_in(name) == text


def test_clock_times():
    for cell in ("6:30", "06:30:00", "6:30 AM", "0630", "630", "6h30", "6.30", "1899-12-30 06:30:00", 6.5 / 24):
        assert parse_clock_cell(cell) == dt.time(6, 30)
    assert (parse_clock_cell("24:00"), parse_clock_cell("6 pm")) == (dt.time.max, dt.time(18))
    for cell in ("25:00", "6:75", "6.5", "early"):
        with pytest.raises(ValueError, match=cell):
            parse_clock_cell(cell)


def test_angles():
    for text in ("52°22'30\"N", "N 52° 22.5′", "52º22’30”", "52 22 30", "52,375°", "北纬52度22分30秒"):
        assert parse_angle(text) == pytest.approx(52.375)
    assert parse_angle("0°30'W") == parse_angle("-0°30'") == -0.5
    assert np.isnan([parse_angle("52°75'"), parse_angle("52.5 30"), parse_angle("4°30'O")]).all()


def test_ids_keep_zeros_and_lose_what_spreadsheets_add():
    cells = pd.Series(["007", "12.0", "Su\u0308d", "A\u200b1", "1.10", "1E5"])
    assert as_names(cells).tolist() == ["007", "12", "Süd", "A1", "1.10", "1E5"]
    assert as_names(pd.Series([12.0, NAN, 123456789012345.0])).tolist() == ["12", "", "123456789012345"]
