"""Small files, written without the code under test."""

import io
import zipfile

import openpyxl
import pytest

from orgplan.errors import InvalidInputError
from orgplan.files import ReadOptions, Source, read


def load(message_type, files, **options):
    sources = [Source(name, data.encode() if isinstance(data, str) else data) for name, data in files.items()]
    return read(message_type, sources, ReadOptions(**options))


def refusal(message_type, files, **options):
    with pytest.raises(InvalidInputError) as caught:
        load(message_type, files, **options)
    return str(caught.value)


def warned(loaded, text):
    return any(text in warning for warning in loaded.warnings)


def workbook(sheets, edit=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if edit:
        edit(book)
    return saved(book)


def saved(book):
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def zipped(parts):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def xml(tag, *children, **fields):
    inner = "".join(f"<{name}>{value}</{name}>" for name, value in fields.items())
    return f"<{tag}>{inner}{''.join(children)}</{tag}>"


def task(uid, name, days=1, *links, level=1, **fields):
    return xml(
        "Task",
        *links,
        UID=uid,
        ID=uid,
        Name=name,
        OutlineLevel=level,
        Duration=f"PT{days * 8}H0M0S",
        **fields,
    )


def after(uid, type=1, lag=0, **fields):
    return xml("PredecessorLink", PredecessorUID=uid, Type=type, LinkLag=lag, **fields)


def ms_project(*tasks, more="", start="2030-01-07T08:00:00", title="App"):
    """7 January 2030 is a Monday."""
    body = xml("Project", xml("Tasks", *tasks), more, Title=title, StartDate=start, CalendarUID=1)
    return body.replace("<Project>", '<Project xmlns="http://schemas.microsoft.com/project">')


def links_of(project):
    return {(link.predecessor, link.successor, link.type, link.lag) for link in project.links}


def durations_of(project):
    return {each.id: each.efforts[0].curve[0].duration if each.efforts else 0 for each in project.tasks}
