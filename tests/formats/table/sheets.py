"""Task lists for tests, made in memory."""

import io

import openpyxl

from tautplan.formats.files import read_source
from tautplan.formats.options import ReadOptions
from tautplan.model.project import Source


def read(content, **options):
    data = content.encode() if isinstance(content, str) else content
    return read_source(Source("plan.csv", data), ReadOptions(**options))


def workbook(edit=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if edit:
        edit(book)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def links(project):
    return [(link.predecessor, link.successor, link.type, link.lag) for link in project.links]


def capacities(project):
    return {resource.name: resource.capacity for resource in project.resources}
