import pytest

from mfa import InputError
from mfa.basics.typed import shown_amount, typed_amount

PRICE, FEE, RENT = 0.1, 10, 10_000


@pytest.mark.parametrize(
    ("text", "step", "amount"),
    [
        ("1,30", PRICE, 1.3), ("1.30", PRICE, 1.3), ("€1,6", PRICE, 1.6), ("0,125", PRICE, 0.125),
        ("1.250", PRICE, 1.25), (".5", PRICE, 0.5), ("7,5 %", PRICE, 7.5), ("1,200", FEE, 1_200),
        ("120.000", RENT, 120_000), ("120,000", RENT, 120_000), ("1 200 000", RENT, 1.2e6),
        ("1.200.000,50", RENT, 1_200_000.5), ("1'200", RENT, 1_200), ("12,34,567", RENT, 1_234_567),
        ("350k", RENT, 350_000), ("$1.250M", RENT, 1.25e6), ("2,5 Mio", RENT, 2.5e6),
        ("CHF 90", RENT, 90), ("−40k", RENT, -40_000), ("  ", RENT, None),
    ],
)  # fmt: skip
def test_amounts_as_people_write_them(text, step, amount):
    assert typed_amount(text, step, "CHF") == amount


@pytest.mark.parametrize(
    ("text", "step", "complaint"),
    [
        ("1,250", PRICE, "1250 or 1.25"), ("1.250", FEE, "1250 or 1.25"), ("1,2,3", RENT, "not an"),
        ("nan", RENT, "not an"), ("5 km", RENT, "not an"), ("€", RENT, "not an"),
    ],
)  # fmt: skip
def test_what_is_unclear_is_refused(text, step, complaint):
    with pytest.raises(InputError, match=complaint):
        typed_amount(text, step)


def test_amounts_are_shown_with_separators():
    shown = [shown_amount(number, 4) for number in (3_000_000, 1.3, 0.096969, 0, -12_500.4)]
    assert shown == ["3,000,000", "1.3", "0.09697", "0", "-12,500"]
