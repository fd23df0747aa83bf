"""A file's bytes, its format and its text."""

import codecs
import os
import re
import sys
from typing import Any

from equicore.reading.context import MAX_FILE_BYTES, Reading
from equicore.runtime.errors import GameTooLarge, InvalidGame, quote

# The module that reads each format.
FORMATS = {
    "csv": "delimited",
    "tsv": "delimited",
    "xlsx": "workbook",
    "json": "json_game",
    "mtx": "matrix_market",
    "npy": "numpy_array",
    "graphml": "graphml",
}
_MAGIC = {b"PK\x03\x04": "xlsx", b"\x93NUMPY": "npy"}
_UNREADABLE = {
    b"\xd0\xcf\x11\xe0": "it is an old .xls workbook, or one with a password; save it as .xlsx or CSV",
    b"\x1f\x8b": "it is compressed with gzip; unpack it first",
    b"%PDF": "it is a PDF, not a table",
}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_PIECE = 1 << 24


def _is_json_text(source: Any) -> bool:
    return isinstance(source, str) and re.match(r'\s*\{\s*"', source) is not None and not os.path.exists(source[:4096])


def name_of(source: Any) -> str:
    if _is_json_text(source):
        return "the JSON"
    if isinstance(source, str | os.PathLike):
        return "standard input" if source == "-" else os.fsdecode(source)
    return str(getattr(source, "name", "the file"))


def load(source: Any) -> bytes:
    if not isinstance(source, str | os.PathLike) and not hasattr(source, "read"):
        raise InvalidGame(f"expected a path or an open file, not {type(source).__name__}; see Game.from_matrix")
    if _is_json_text(source):
        return str(source).encode()
    try:
        if not isinstance(source, str | os.PathLike):
            return _read_bounded(source, _PIECE)
        if source == "-":
            return _read_bounded(sys.stdin.buffer, _PIECE)
        with open(source, "rb") as file:
            size = os.fstat(file.fileno()).st_size
            _check_size(size)
            return _read_bounded(file, size or _PIECE)
    except OSError as error:
        raise InvalidGame(f"cannot read it: {error.strerror or error}") from None


def _read_bounded(file: Any, piece_size: int) -> bytes:
    pieces, size = [], 0
    while piece := file.read(piece_size):
        pieces.append(piece.encode() if isinstance(piece, str) else piece)
        _check_size(size := size + len(piece))
    return b"".join(pieces)


def _check_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise GameTooLarge(f"it is larger than the limit of {MAX_FILE_BYTES >> 30} GiB")


def detect_format(data: bytes, reading: Reading) -> str:
    if (chosen := reading.options.format) is not None:
        if chosen not in FORMATS:
            raise InvalidGame(f"the format {quote(chosen)} is not one of {', '.join(FORMATS)}")
        return chosen
    for magic, problem in _UNREADABLE.items():
        if data.startswith(magic):
            raise InvalidGame(problem)
    if marked := [name for magic, name in _MAGIC.items() if data.startswith(magic)]:
        return marked[0]
    if (suffix := os.path.splitext(reading.name)[1][1:].lower()) in FORMATS:
        return suffix
    opening = data[:1024].decode(_marked_encoding(data) or "utf-8", "ignore").lstrip()
    if opening.lower().startswith("%%matrixmarket"):
        return "mtx"
    if opening.startswith(("<?xml", "<graphml", "<!")):
        return "graphml"
    return "json" if re.match(r'\{\s*["}]|\[\s*[\[{\]]', opening) else "csv"


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) * 8 > len(data[:2000]):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def decode(data: bytes, reading: Reading) -> str:
    """The text, with no byte-order mark and with every line ending in a line feed."""
    declared = reading.options.encoding or _marked_encoding(data)
    try:
        text = data.decode(declared or "utf-8")
    except LookupError:
        raise InvalidGame(f"{quote(declared)} is not a known encoding") from None
    except UnicodeDecodeError as error:
        row = data.count(b"\n", 0, error.start) + 1
        if declared:
            raise InvalidGame(f"row {row} is not valid {declared}; name the encoding with --encoding") from None
        text = _decode_code_page(data, row, reading)
    if "\0" in text:
        raise InvalidGame(f"row {text.count(chr(10), 0, text.index(chr(0))) + 1} holds a NUL: this is not a text file")
    if "\r" in text:
        text = re.sub("\r+\n|\r", "\n", text) if "\r\r" in text else text.replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff").removesuffix("\x1a")


def _decode_code_page(data: bytes, row: int, reading: Reading) -> str:
    """Western text has an accent here and there. Whole words of them mean another alphabet."""
    is_mixed = re.search(rb"[\xc3\xc5][\x80-\xbf]", data)
    if is_mixed or re.search(rb"[\x81\x8d\x8f\x90\x9d]|[\x80-\x9f\xa1-\xff]{3}|[\x82-\x8b][\xa1-\xff]", data):
        reading.ask(f"row {row} is not UTF-8; name the code page with --encoding, such as cp1251 or shift_jis")
        return data.decode("latin-1")
    reading.guesses.append(
        f"row {row} is not UTF-8, so it was read as Windows-1252; use --encoding for another code page"
    )
    return data.decode("cp1252")
