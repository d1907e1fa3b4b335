import pytest

from carpool import formatting


@pytest.mark.parametrize(
    ("name", "value", "text"),
    [
        ("mileage", 1_234_560, "1,234.6\u00a0km"),
        ("mileage", -20, "0.0\u00a0km"),
        ("distance", 1, "1 m"),
        ("distance", 1000, "1.0 km"),
        ("distance_off", 1020, "1,020 m"),
        ("distance_off", 5_000_400, "5,000 km"),
        ("duration", 29, "0\u00a0min"),
        ("duration", 3570, "1\u00a0h\u00a00\u00a0min"),
        ("short_duration", 29, "29\u00a0s"),
        ("time_span", 1, "1 min"),
        ("time_span", 3599, "1 h"),
        ("time_span", 3601, "1 h 1 min"),
        ("time_span", 4200, "1 h 10 min"),
        ("amount", 1200.5, "1,200.5"),
        ("amount", 0.1 + 0.2 - 0.3, "0"),
        ("typed_amount", 1200.0, "1200"),
        ("typed_amount", 0.000001, "0.000001"),
        ("money", 123_456, "1,234.56"),
        ("some_names", list("ABCD"), "A, B, C, D"),
        ("some_names", list("ABCDE"), "A, B, C, D and 1 more"),
    ],
)
def test_figures_as_text(name, value, text):
    assert getattr(formatting, name)(value) == text


@pytest.mark.parametrize(
    ("name", "value", "text"),
    [
        ("mileage", 160_934, "100.0\u00a0mi"),
        ("distance", 61, "200 ft"),
        ("distance", 805, "0.5 mi"),
        ("distance_off", 1609, "1.0 mi (1,609 m)"),
        ("distance_off", 1_609_344, "1,000 mi"),
        ("speed", 40, "25 mph"),
        ("per_distance", 2 / 1.609344, "2"),
    ],
)
def test_figures_in_miles_last_only_while_they_are_asked_for(name, value, text):
    metric = getattr(formatting, name)(value)
    with formatting.units_shown(miles=True):
        assert getattr(formatting, name)(value) == text != metric
    assert getattr(formatting, name)(value) == metric
