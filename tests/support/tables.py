"""Small tables, made in memory."""

import io

import openpyxl

from lithodes.files.columns import read_columns


def columns(text, file="table.csv"):
    return read_columns(text.encode(), file)


def workbook(rows, change=None):
    """An xlsx file's bytes. `change` may alter the workbook before it is saved."""
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    if change:
        change(book)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()
