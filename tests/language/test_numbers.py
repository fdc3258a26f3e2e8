import datetime as dt
import io
import pickle

import pandas as pd
import pytest

from mgcore import words
from mgcore.language import advice, deferred, joined, msg, say, speaking, without_advice
from mgcore.language.typed import as_typed, number_in
from mgcore.reports.export import to_csv


def spaced(text):
    return text.replace("\u00a0", " ")


@pytest.mark.parametrize(
    ("code", "written"),
    [
        ("en", ["1,234.5", "12.5 %", "182 million XOF", "5 March 2026", "Germany"]),
        ("fr", ["1 234,5", "12,5 %", "182 millions de XOF", "5 mars 2026", "Allemagne"]),
        ("pt", ["1 234,5", "12,5 %", "182 milhões de XOF", "5 de março de 2026", "Alemanha"]),
        ("es", ["1 234,5", "12,5 %", "182 millones de XOF", "5 de marzo de 2026", "Alemania"]),
    ],
)
def test_numbers_money_dates_and_countries_are_written_as_the_language_writes_them(code, written):
    with speaking(code):
        figures = [words.short(1234.5, 5), words.percent(0.125), words.money(181_977_479, "XOF")]
        assert [*map(spaced, figures), words.date(dt.date(2026, 3, 5)), words.country("DE")] == written


def test_french_has_a_singular_below_two():
    with speaking("fr"):
        assert [spaced(words.rounded(sum)) for sum in (1.5e6, 2e6)] == ["1,5 million", "2 millions"]


@pytest.mark.parametrize(
    ("typed", "number"),
    [
        *[("0,35", 0.35), ("0.35", 0.35), ("0.350", 0.35), (",5", 0.5), ("1,500", 1.5), ("−13,2", -13.2)],
        *[("1 500", 1500), ("1\u202f500,25", 1500.25), ("1.500.000", 1_500_000), ("1.500,5", 1500.5), (" ", None)],
    ],
)
def test_a_number_is_typed_with_a_decimal_comma(typed, number):
    assert number_in(typed) == number


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("1.500", "can be read in two ways. Type 1500, or type 1,500."),
        *((typed, "is not a number") for typed in ("1,500.5", "1,2,3", "nan", "inf", "1e999", "12 kW")),
    ],
)
def test_a_doubtful_number_is_refused_with_its_cause(typed, cause):
    with pytest.raises(ValueError, match=cause):
        number_in(typed)


@pytest.mark.parametrize("value", [0, 1.5, 1500, 1.234, -0.001, 123456789.125, 1e-7, 1e12])
def test_what_a_field_shows_reads_back_as_the_same_number(value):
    with speaking("pt"):
        assert number_in(as_typed(value)) == value


def test_a_csv_has_the_marks_that_the_languages_excel_expects():
    table = pd.DataFrame({"Coût": [1234.5, None], "n": [1, 2], "name": ["=1+1", "a;b"]})
    assert to_csv(table).decode() == "\ufeffCoût,n,name\n1234.5,1,'=1+1\n,2,a;b\n"
    with speaking("fr"):
        written = to_csv(table)
    assert written.decode() == '\ufeffCoût;n;name\n1234,5;1;\'=1+1\n;2;"a;b"\n'
    assert pd.read_csv(io.BytesIO(written), sep=";", decimal=",")["Coût"][0] == 1234.5


def test_a_message_is_english_until_it_is_shown_even_after_it_was_stored():
    with speaking("fr"):
        message = msg("The largest allowed value is {value}.", value=words.short(1234.5, 5))
        assert message == "The largest allowed value is 1,234.5."
        french = say(message)
        assert "1 234,5" in spaced(french)
        assert "largest" not in french
        assert say(pickle.loads(pickle.dumps(message))) == french
        assert say(f"{message} {message} Ours ends here.") == f"{french} {french} Ours ends here."


def test_advice_is_left_out_for_a_funder_even_of_a_stored_note():
    warning = joined(msg("The project is unchanged."), advice("Did you mean {name}?", name="pv"))
    for text in (warning, warning[:], deferred(warning[:])):
        assert without_advice(text) == "The project is unchanged."
