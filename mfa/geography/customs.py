"""What a country counts its money and its distances in."""

from __future__ import annotations

_CURRENCIES = {
    "€": "AD AT BE BG CY DE EE ES FI FR GR HR IE IT LT LU LV MC ME MT NL PT SI SK SM XK",
    "$": "AR AU CA CL CO EC HK MX NZ PA PR SG SV US UY",
    "£": "GB", "¥": "CN JP", "₹": "IN", "R$": "BR", "CHF": "CH LI", "SEK": "SE", "NOK": "NO",
    "DKK": "DK", "PLN": "PL", "CZK": "CZ", "HUF": "HU", "RON": "RO", "TRY": "TR", "UAH": "UA",
    "RUB": "RU", "ZAR": "ZA", "NGN": "NG", "KES": "KE", "EGP": "EG", "MAD": "MA", "AED": "AE",
    "SAR": "SA", "ILS": "IL", "PKR": "PK", "BDT": "BD", "THB": "TH", "VND": "VN", "IDR": "ID",
    "MYR": "MY", "PHP": "PH", "KRW": "KR", "TWD": "TW", "PEN": "PE",
}  # fmt: skip
_IN_MILES = ("US", "GB")


def currency_of(country: str) -> str | None:
    return next((sign for sign, users in _CURRENCIES.items() if country in users.split()), None)


def distance_unit_of(country: str) -> str:
    return "mi" if country in _IN_MILES else "km"
