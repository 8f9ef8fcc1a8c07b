"""Decodes text however it was saved."""

import codecs
import re
import unicodedata

from lithodes.errors import InputError, Place

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DOS_END_OF_FILE = "\x1a"
_ODD_SPACE = re.compile("[\xa0\u2000-\u200a\u202f\u205f\u3000]")
_INVISIBLE = re.compile("[\xad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero byte beside each plain letter.
    head = content[:400]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[offset::2].count(0) > len(head) / 4:
            return encoding
    return None


def _narrow_text(content: bytes) -> str:
    """UTF-8, and Windows-1252 for each byte that is not: a file edited twice can hold both."""
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        letters = {
            0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte)
            for byte in range(0x80, 0x100)
        }
        return content.decode("utf-8", "surrogateescape").translate(letters)


def plain(text: str) -> str:
    """Text with one spelling for what looks the same: spaces, accents and invisible marks."""
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", _ODD_SPACE.sub(" ", _INVISIBLE.sub("", text)))


def saved_like(original: bytes, content: bytes) -> bytes:
    """UTF-8 with the original's line ends, and the mark that Excel needs if it had one."""
    encoding = _wide_encoding(original)
    if "\r\n" in original.decode(encoding or "latin-1", "ignore"):
        content = content.replace(b"\n", b"\r\n")
    return (
        codecs.BOM_UTF8 + content if encoding or original.startswith(codecs.BOM_UTF8) else content
    )


def decode(content: bytes, file: str) -> str:
    """The plain text of a file, with every kind of line end as a newline."""
    problem = "this is not a text file in UTF-8, UTF-16 or Windows-1252"
    encoding = _wide_encoding(content)
    try:
        text = content.decode(encoding) if encoding else _narrow_text(content)
    except UnicodeDecodeError:
        raise InputError(problem, Place(file)) from None
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if (zero := text.find("\0")) >= 0:
        line = text.count("\n", 0, zero) + 1
        raise InputError(f"{problem}: it holds a NUL character", Place(file, line))
    return plain(text).rstrip(_DOS_END_OF_FILE)
