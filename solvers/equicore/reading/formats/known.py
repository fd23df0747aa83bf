"""The formats: which module reads each, and how each is known.

To add one, give it a line in `FORMATS`, and a module in this package whose `read(data, reading)` gives what it holds.
A module is imported only when a file needs it, so it may import its library at the top.
"""

import re
from importlib import import_module
from typing import Any, Literal, NamedTuple

from equicore.reading.context import Reading

# A `Book`; a JSON document; a graph of networkx; or a `Draft`, where the format itself says which cells are what.
Holds = Literal["book", "document", "graph", "draft"]


class Format(NamedTuple):
    module: str
    suffixes: tuple[str, ...] = ()
    magic: bytes | None = None  # a pattern for its first bytes, which count for more than its name
    opening: str | None = None  # a pattern for how its text begins, which counts for less
    holds: Holds = "book"

    def read(self, data: bytes, reading: Reading) -> Any:
        return import_module(f"equicore.reading.formats.{self.module}").read(data, reading)


_FENCE = r"(```|~~~)[A-Za-z]* *\r?\n"
_MARKDOWN_RULE = r"(?m)(?s:.*?)^.*\|.*\n(?=.*\|) *\|? *:?-+:? *(\| *:?-+:? *)*\|? *\r?$"

FORMATS = {
    "csv": Format("delimited", ("csv",)),
    "tsv": Format("delimited", ("tsv",)),
    "ods": Format("open_document", ("ods",)),
    "xlsx": Format("workbook", ("xlsx",), magic=rb"PK\x03\x04"),
    "xls": Format("old_workbook", magic=rb"\xd0\xcf\x11\xe0"),  # many a file of that name is text
    "parquet": Format("columnar", ("parquet",), magic=rb"PAR1[\x15\x00-\x08]"),
    "arrow": Format("columnar", ("arrow", "feather"), magic=rb"(?s)ARROW1\0\0|\xff{4}...\0"),
    "markdown": Format(
        "markdown",
        ("md", "markdown"),
        magic=rb"(\xef\xbb\xbf)?\s*" + _FENCE.encode(),
        opening=rf"{_MARKDOWN_RULE}|(?s:.*?)^{_FENCE}",
    ),
    "json": Format("json_text", ("json",), opening=r'\{\s*["}]|\[\s*[\[{\]]', holds="document"),
    "mtx": Format("matrix_market", ("mtx",), opening="(?i)%%matrixmarket", holds="draft"),
    "npy": Format("numpy_array", ("npy",), magic=rb"\x93NUMPY", holds="draft"),
    "graphml": Format("graphml", ("graphml",), opening=r"<\?xml|<graphml|<!(?!(?i:doctype html))", holds="graph"),
    "gml": Format("gml", ("gml",), opening=r"((#|Creator\b|Version\b).*\s*)*graph\s*\[", holds="graph"),
    "dimacs": Format(
        "dimacs", ("asn",), opening=r"(c\b.*\s*)*p +(asn|min|max|sp|edge) +[0-9]+ +[0-9]+\s", holds="draft"
    ),
}

_UNPACK = "unpack it first"
_EXPORT = "save its table as CSV, xlsx or Parquet"
# By a member that only such an archive has.
UNSUPPORTED_ARCHIVES = {
    "xl/workbook.bin": "it is a binary workbook (.xlsb), which is not supported; save it as .xlsx",
    "word/document.xml": f"it is a Word document; {_EXPORT}",
    "Index/Document.iwa": "it is from Apple's Numbers, which is not supported; export it as .xlsx",
    "encrypted-package": "it is a workbook with a password; save a copy without one",
}
UNSUPPORTED_MAGIC = {
    rb"\x1f\x8b": f"it is compressed with gzip; {_UNPACK}",
    rb"BZh[1-9]1AY": f"it is compressed with bzip2; {_UNPACK}",
    rb"\xfd7zXZ": f"it is compressed with xz; {_UNPACK}",
    rb"\x28\xb5\x2f\xfd": f"it is compressed with Zstandard; {_UNPACK}",
    rb"7z\xbc\xaf": f"it is a 7-Zip archive; {_UNPACK}",
    rb"%PDF": f"it is a PDF, not a table; {_EXPORT}",
    rb"\x89PNG|\xff\xd8\xff": f"it is a picture, not a table; {_EXPORT}",
    rb"SQLite format 3\0": f"it is an SQLite database; {_EXPORT}",
    rb"\x89HDF|MATLAB [57]": f"it is an HDF5 or MATLAB file, which is not supported; {_EXPORT}",
    rb"\x80[\x02-\x05]": f"it is a Python pickle, which is never opened; {_EXPORT}",
}
_MODELLING = "which is not supported; save the amounts as a table, with the names along its edges"
UNSUPPORTED_TEXT = {
    re.compile(r"(?m)^\s*(set|param)\b[^,;=]*:="): f"it is AMPL data (or MathProg's or Pyomo's), {_MODELLING}",
    re.compile(r"(?m)^\s*\w+\s*=\s*(#?\[|\{)[^;]*[\]}]#?\s*;"): f"it is OPL data (or MiniZinc's), {_MODELLING}",
    re.compile(r"(?i)\A<(!doctype html|html|table)\b"): f"it is a web page, which is not supported; {_EXPORT}",
}
