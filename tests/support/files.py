"""Files in memory."""

import ast
import io
import os
import warnings
from itertools import combinations

import openpyxl

from equicore import read_game


def read(data, **options):
    return read_game(io.BytesIO(data.encode() if isinstance(data, str) else data), **options)


def quietly(data, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return read(data, **options)


def lines(text):
    """Here `|` ends a row."""
    return text.replace("|", "\n") + "\n"


def offered(refusal):
    """The options of each call that it shows."""
    calls = [ast.parse(line.strip(), mode="eval").body for line in str(refusal).splitlines() if line.startswith("  ")]
    return [{each.arg: ast.literal_eval(each.value) for each in call.keywords} for call in calls]


def saved(write):
    file = io.BytesIO()
    write(file)
    return file.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def varied(seeds, traits_of):
    """Less each seed of which every two traits have come together before. `FUZZ_EXAMPLES` keeps them all."""
    seen = set()
    for seed in seeds:
        pairs = set(combinations(sorted(traits_of(seed).items()), 2))
        if pairs - seen or "FUZZ_EXAMPLES" in os.environ:
            seen |= pairs
            yield seed
