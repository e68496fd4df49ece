import pytest

from tasks.report.hours import hours_text


@pytest.mark.parametrize(
    ("opens", "closes", "text"),
    [
        (None, None, ""),
        ("22:00:00", "02:00:00", "22:00 to 02:00"),
        ("07:00:00", None, "from 07:00"),
        ("|14:00:00", "08:00:00|24:00:00", "until 08:00, 14:00 to 24:00"),
        ("06:00:00|", "07:00:00|", ""),
    ],
)
def test_hours_in_words(opens, closes, text):
    assert hours_text(opens, closes) == text
