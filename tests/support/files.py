"""Files in memory."""

import io

import openpyxl

from equicore import read_game


def read(data, **options):
    return read_game(io.BytesIO(data.encode() if isinstance(data, str) else data), **options)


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
