"""Tables that are compressed, archived, or in a workbook that openpyxl wrote."""

import datetime
import gzip
import importlib.util
import io
import lzma
import zipfile

from harness import done_testing, has_library, skip
from showing import reads, refuses

TEXT, CELLS = "name;x\nBøje;1\n".encode("latin-1"), [["name", "x"], ["Bøje", "1"]]


def zipped(members):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as target:
        for name, content in members.items():
            target.writestr(name, content)
    return archive.getvalue()


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def test_archives():
    reads("gzip", gzip.compress(TEXT), CELLS)
    reads("xz", lzma.compress(TEXT), CELLS)
    reads("zip", zipped({"d/": "", "d/t.csv": TEXT, "__MACOSX/d/._t.csv": "x"}), CELLS)
    refuses("two files", zipped({"a.csv": TEXT, "b.csv": TEXT}), "a.csv, b.csv")
    refuses("a cut gzip", gzip.compress(TEXT * 9000)[:-200], "cannot be unpacked")
    refuses("a bomb", gzip.compress(b"0" * 2**24) * 65, "limit of 1024 MiB")


def test_workbooks():
    import openpyxl

    book = openpyxl.Workbook()
    book.active.append(["not", "this"])
    book.active.sheet_state = "hidden"
    sheet = book.active = book.create_sheet()
    rows = [
        ["A title"],
        [],
        ["name", "x", "when", "note"],
        ['a, "b" & é', 0.1 + 0.2, datetime.date(2024, 2, 29), True],
        [None, 12345678901, datetime.datetime(1999, 12, 31, 23, 59, 1)],
        ["two\nlines", -1.5e-20, datetime.time(6, 30), "007"],
    ]
    for row in rows:
        sheet.append([None, *row])
    sheet["C4"].number_format = '0.00" days"'
    expected = [
        rows[2],
        ['a, "b" & é', "0.3", "2024-02-29", "TRUE"],
        ["", "12345678901", "1999-12-31 23:59:01", ""],
        ["two\nlines", "-1.5e-20", "06:30:00", "007"],
    ]
    reads("a workbook", saved(book), expected)
    reads("its rows are its lines", saved(book), [3, 4, 5, 6], part="line")
    sheet["C5"] = "=1+1"
    refuses("a formula with no value", saved(book), ":5:", "save it again")


if has_library("ARCHIVE"):
    test_archives()
else:
    refuses("gzip without libarchive", gzip.compress(TEXT), "gzip")
if has_library("ARCHIVE") and has_library("EXPAT") and importlib.util.find_spec("openpyxl"):
    test_workbooks()
else:
    skip("workbooks", "they need libarchive, Expat and openpyxl")
done_testing()
