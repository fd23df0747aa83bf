"""A file's bytes, its format and its text."""

import codecs
import io
import os
import re
import sys
import zipfile
from typing import Any

from equicore.reading.context import MAX_FILE_BYTES, Reading
from equicore.reading.formats.known import FORMATS, UNSUPPORTED_ARCHIVES, UNSUPPORTED_MAGIC, UNSUPPORTED_TEXT
from equicore.reading.notes import Remedy
from equicore.runtime.errors import GameTooLarge, InvalidGame, quote

_OPENING = 1 << 12  # bytes
_CONTROLS = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1e]")
_CODE_PAGES = ("cp1251", "cp1250", "cp932", "gbk", "cp949")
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
        raise InvalidGame(f"cannot read it: {error.strerror or error}; check its path and its permissions") from None


def _read_bounded(file: Any, piece_size: int) -> bytes:
    pieces, size = [], 0
    while piece := file.read(piece_size):
        pieces.append(piece.encode() if isinstance(piece, str) else piece)
        _check_size(size := size + len(piece))
    return b"".join(pieces)


def _check_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise GameTooLarge(f"it is larger than the limit of {MAX_FILE_BYTES >> 30} GiB; Parquet holds a table in less")


def detect_format(data: bytes, reading: Reading) -> str:
    if (chosen := reading.options.format) is not None:
        if chosen not in FORMATS:
            raise InvalidGame(f"the format {quote(chosen)} is not one of {', '.join(FORMATS)}")
        return chosen
    for magic, problem in UNSUPPORTED_MAGIC.items():
        if re.match(magic, data):
            raise InvalidGame(problem)
    for name, known in FORMATS.items():
        if known.magic and re.match(known.magic, data):
            return _format_of_archive(data) if name == "xlsx" else name
    suffix = os.path.splitext(reading.name)[1][1:].lower()
    opening = data[:_OPENING].decode(_marked_encoding(data) or "utf-8", "ignore").lstrip()
    named = [name for name, known in FORMATS.items() if suffix in known.suffixes]
    shown = [name for name, known in FORMATS.items() if known.opening and re.match(known.opening, opening)]
    # These names are also given to plain tables.
    if named and (named[0] not in ("markdown", "dimacs", "gml") or b"--" in data or shown):
        return named[0]
    if shown:
        return shown[0]
    for pattern, problem in UNSUPPORTED_TEXT.items():
        if pattern.search(opening):
            raise InvalidGame(problem)
    return "csv"


def _format_of_archive(data: bytes) -> str:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = set(archive.namelist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return "xlsx"  # whose reader says what is wrong
    for member, problem in UNSUPPORTED_ARCHIVES.items():
        if member in members:
            raise InvalidGame(problem)
    if "[Content_Types].xml" in members:
        return "xlsx"
    if "content.xml" not in members:
        raise InvalidGame("it is a zip archive, but no workbook; unpack it first")
    return "ods"


def _refuse_binary(data: bytes, encoding: str | None) -> None:
    """Text has hardly any control characters, and in UTF-16 or UTF-32 hardly any that are not assigned."""
    opening = data[:_OPENING].decode(encoding or "latin-1", "replace")
    odd = len(_CONTROLS.findall(opening))
    if encoding in ("utf-16-be", "utf-16-le"):  # with no mark to say so
        odd = sum(each == "\ufffd" or not (each.isprintable() or each.isspace()) for each in opening)
    if odd > 1 and 50 * odd > len(opening):
        raise InvalidGame(f"it is a binary file, in none of the formats {', '.join(FORMATS)}; save it as one of them")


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
    if reading.options.encoding is None:
        _refuse_binary(data, declared)
    try:
        text = data.decode(declared or "utf-8")
    except LookupError:
        raise InvalidGame(f"{quote(declared)} is not a known encoding") from None
    except UnicodeDecodeError as error:
        row = data.count(b"\n", 0, error.start) + 1
        if declared:
            raise reading.refusal(f"row {row} is not valid {declared}", *_code_pages(data, error.start)) from None
        text = _decode_code_page(data, error.start, reading)
    if "\0" in text:
        row = text.count("\n", 0, text.index("\0")) + 1
        raise InvalidGame(f"row {row} holds a NUL: this is not a text file; save it again as CSV")
    if "\r" in text:
        text = re.sub("\r+\n|\r", "\n", text) if "\r\r" in text else text.replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff").removesuffix("\x1a")


def _decode_code_page(data: bytes, fault: int, reading: Reading) -> str:
    """Western text has an accent here and there. Whole words of them mean another alphabet."""
    row = data.count(b"\n", 0, fault) + 1
    is_mixed = re.search(rb"[\xc3\xc5][\x80-\xbf]", data)
    if b"\0" in data:
        return data.decode("latin-1")  # and it is refused as no text
    if is_mixed or re.search(rb"[\x81\x8d\x8f\x90\x9d]|[\x80-\x9f\xa1-\xff]{3}|[\x82-\x8b][\xa1-\xff]", data):
        reading.ask(f"row {row} is not UTF-8, so its code page must be named", *_code_pages(data, fault))
        return data.decode("latin-1")
    reading.doubt(f"row {row} is not UTF-8, so it was read as Windows-1252", about="encoding")
    reading.detected["encoding"] = "cp1252"
    return data.decode("cp1252")


def _code_pages(data: bytes, fault: int) -> list[Remedy]:
    """The usual ones, each with how it would spell the word at `fault`."""
    before = re.search(rb"[A-Za-z\x80-\xff]*\Z", data[max(fault - 20, 0) : fault])
    word = (before[0] if before else b"") + re.split(rb'[\s,;"]', data[fault : fault + 20])[0]
    return [
        Remedy(f"for {quote(word.decode(page, 'ignore'))}", {"encoding": page})
        for page in _CODE_PAGES
        if "\ufffd" not in word.decode(page, "replace")[:-1]
    ]
