"""From bytes to text, in any common encoding."""

import codecs
import re

from charset_normalizer import from_bytes

from ...base.errors import InputError

# UTF-32 comes first, since its little-endian mark begins with UTF-16's.
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gb18030", "cp949", "big5"]


def decode(content: bytes) -> tuple[str, str | None]:
    """Return the text, with \\n for every line end, and the name of the encoding if it had to be guessed."""
    marked = next((name for mark, name in MARKS.items() if content.startswith(mark)), None) or _unmarked_utf16(content)
    guess = None
    try:
        text = content.decode(marked or "utf-8")
    except UnicodeDecodeError:
        text, guess = _decode_damaged(content, marked)
    text = text.replace("\ufeff", "").rstrip("\x1a\x00")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if control := CONTROL.search(text):
        row = text.count("\n", 0, control.start())
        if row and len(CONTROL.findall(text, 0, 2000)) < 3:
            raise InputError(
                f"Row {row + 1} holds a control character (code {ord(control[0])}), so the file may be damaged: "
                "remove it."
            )
        raise InputError("This file is neither text nor a workbook, nor a zip or gzip of one: save it as CSV or xlsx.")
    return text, guess


def _decode_damaged(content: bytes, marked: str | None) -> tuple[str, str]:
    if marked:
        return content.decode(marked, errors="replace"), marked
    text = content.decode(errors="surrogateescape")
    strays = re.findall("[\udc80-\udcff]", text[:200_000])
    if 2 * len(strays) < len(
        re.findall("[^\x00-\x7f\udc80-\udcff]", text[:200_000])
    ):  # UTF-8, edited in an older program
        return re.sub(
            "[\udc80-\udcff]", lambda stray: bytes([ord(stray[0]) & 255]).decode("cp1252", "replace"), text
        ), "UTF-8 and cp1252"
    name = _code_page(content)
    return content.decode(name, errors="replace"), name


def _unmarked_utf16(content: bytes) -> str | None:
    head = content[:2000]
    even = head[::2].count(0)
    odd = head[1::2].count(0)
    if max(even, odd) > len(head) / 5 > 10 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _code_page(content: bytes) -> str:
    sample = b" ".join(re.findall(rb"[A-Za-z]{0,20}[\x80-\xff][A-Za-z\x80-\xff]*", content[:200_000])[:2000])
    # A few accents among Latin letters are too little to go on, and Western is by far the likeliest.
    if not re.search(rb"[\x80-\xff]{4}", sample):
        return "cp1252"
    japanese = sample.decode("cp932", errors="replace")
    if "\ufffd" not in japanese and re.search("[ぁ-ヶ]{2}", japanese):  # kana give it away, however short the text
        return "cp932"
    best = from_bytes(sample, cp_isolation=CODE_PAGES).best()
    return best.encoding if best else "cp1252"
