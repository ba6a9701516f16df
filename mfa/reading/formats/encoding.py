"""From bytes to text."""

from __future__ import annotations

import codecs
import re

from mfa.basics.errors import InputError
from mfa.basics.text import quote

ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": "Western (Windows-1252)",
    "mac-roman": "Western (Mac Roman)",
    "cp850": "Western (DOS 850)",
    "cp1250": "Central European (Windows-1250)",
    "iso8859-2": "Central European (ISO 8859-2)",
    "cp1251": "Cyrillic (Windows-1251)",
    "koi8-r": "Cyrillic (KOI8-R)",
    "cp1253": "Greek (Windows-1253)",
    "cp1254": "Turkish (Windows-1254)",
    "cp1255": "Hebrew (Windows-1255)",
    "cp1256": "Arabic (Windows-1256)",
    "cp1257": "Baltic (Windows-1257)",
    "cp874": "Thai (Windows-874)",
    "cp932": "Japanese (Shift JIS)",
    "gb18030": "Chinese (GB 18030)",
    "big5hkscs": "Chinese (Big5)",
    "cp949": "Korean (Windows-949)",
}
_MARKS = [
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_WESTERN_ALPHABETS = ["áéíóúüñ", "áàâãçéêíóôõú", "àâçéèêëîïôùûüÿœ", "äöüßé", "àèéìòù", "æøåäöé"]
_WESTERN_SIGNS = set("°ºª€£–—’‘“”«»·\u00a0´®©²³×")  # noqa: RUF001
_LINE_END = re.compile(rb"[\r\n]")


def decode(data: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """The text, and a note if its encoding had to be guessed."""
    if declared := encoding or evident_encoding(data):
        try:
            return data.decode(declared).lstrip("\ufeff"), []
        except (UnicodeError, LookupError, ValueError) as error:
            raise InputError(
                f"The file is not {quote(declared)} text. Choose another encoding, or save it "
                "as “CSV UTF-8”."
            ) from error
    try:
        return data.decode("utf-8"), []
    except UnicodeDecodeError:
        return _decode_legacy(data)


def evident_encoding(start: bytes) -> str | None:
    marked = next((name for mark, name in _MARKS if start.startswith(mark)), None)
    return marked or _wide_encoding(start[:2_000])


def _wide_encoding(start: bytes) -> str | None:
    """UTF-16 without its mark: digits and separators leave every other byte zero."""
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 5 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode_legacy(data: bytes) -> tuple[str, list[str]]:
    partly = data.decode("utf-8", "surrogateescape")
    strays = len(data) - len(partly.encode("utf-8", "ignore"))
    if len(partly) - len(partly.encode("ascii", "ignore")) >= 2 * strays:
        western = {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(128, 256)}
        note = "The file mixes UTF-8 with other text, read as Windows-1252. Check the accents."
        return partly.translate(western), [note]
    lines = [line for line in _LINE_END.split(data, 200_000) if not line.isascii()][:2_000]
    # Only the cells with accents say anything about the encoding; digits drown them out.
    cells = (cell for line in lines for cell in re.split(rb"[,;\t]", line) if not cell.isascii())
    sample = b"\n".join(dict.fromkeys(cells))[:50_000]
    for name in _candidates(sample):
        try:
            text = data.decode(name)
        except UnicodeDecodeError:
            continue
        label = ENCODINGS.get(name, name)
        return text, [f"The text was read as {label}. If accents look wrong, change the encoding."]
    raise AssertionError("Latin-1 decodes any bytes.")


def _candidates(sample: bytes) -> list[str]:
    # Statistics need more text than a short list has, and by far the most files are Western.
    western = sample.decode("cp1252", "replace")
    letters = {char.lower() for char in western if not char.isascii()} - _WESTERN_SIGNS
    odd_sign = re.search(r"[a-z][–—‘“”·®©²³×][a-z]", western)
    if not odd_sign and any(letters <= set(alphabet) for alphabet in _WESTERN_ALPHABETS):
        return ["cp1252", "latin-1"]
    import chardet  # Slow to load, and seldom needed.

    legacy = [name for name in ENCODINGS if not name.startswith("utf")]
    guess = chardet.detect(sample, include_encodings=legacy, no_match_encoding="cp1252")["encoding"]
    return [codecs.lookup(guess or "cp1252").name, "cp1252", "latin-1"]
