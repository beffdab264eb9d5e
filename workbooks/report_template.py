"""The template that an export fills unless it is given another."""

from madxl.export.xlsx import house_style
from madxl.export.xlsx.cell_writer import Book
from madxl.export.xlsx.placing.flow import report_page
from madxl.export.xlsx.template import FORMAT, define


def build() -> Book:
    book = Book()
    page = report_page(book, "Report")
    for row, name, text, style in (
        (1, "title", "The title goes here", house_style.TITLE),
        (2, "origin", "The date and the source go here.", house_style.ORIGIN),
        (3, "answer", "The answer goes here, as a sentence.", house_style.ANSWER),
    ):
        book.put(page._replace(row=row), text, style)
        define(book, name, page._replace(row=row, width=1).address)
    page.sheet.row_dimensions[4].height = 10
    rest = page._replace(row=5)
    book.write(page.sheet["A5"], "Results, charts, inputs and notes are written from here down.")
    define(book, "rest", rest.address)
    define(book, "format", str(FORMAT))
    return book
