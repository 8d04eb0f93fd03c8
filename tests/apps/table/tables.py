"""The table reader, on small files and on seeded tables written by Python's csv module."""

import csv
import io
import random

from harness import done_testing, ok
from showing import FILE, reads, refuses, show


def test_encodings():
    text, cells = "name,x\nBøje é,1\n", [["name", "x"], ["Bøje é", "1"]]
    for encoding in "utf-8 utf-8-sig utf-16 utf-16-le utf-16-be utf-32 latin-1".split():
        reads(encoding, text.encode(encoding), cells)
    reads("Windows-1252", "a,b\n“€”,1".encode("cp1252"), [["a", "b"], ["“€”", "1"]])
    cyrillic = "a,b\nсловарь,1".encode("cp1251")
    refuses("another alphabet", cyrillic, "t.dat:2:", "--encoding")
    refuses("Korean", "a,b\n국회의원,1".encode("cp949"), "--encoding")
    reads("--encoding", cyrillic, [["a", "b"], ["словарь", "1"]], "--encoding", "cp1251")
    refuses("mixed encodings", "a,b\né,1\n".encode() + b"\xe9,2", "t.dat:3:", "--encoding")
    refuses("an unknown encoding", text, "--encoding", "unknown", flags=["--encoding", "what"])
    refuses("UTF-16 cut short", text.encode("utf-16")[:-1], "t.dat:2:", "UTF-16")
    refuses("a zero byte", "a,b\n1,2\n3,4\n5,\0\n", "t.dat:4:", "zero byte")


def test_shapes():
    plain = [["a", "b"], ["1", "2"], ["3", "4"]]
    for name, text in {
        "no last newline": "a,b\n1,2\n3,4",
        "CR": "a,b\r1,2\r3,4\r",
        "CRLF and a DOS end mark": "a,b\r\n1,2\r\n3,4\r\n\x1a",
        "aligned spaces": "  a   b\n  1 \t 2 \n  3   4\n",
        "bars": "a|b\n1|2\n3|4\n",
        "padding": " a , b\n 1 , 2\n 3 , 4 \n",
        "blank rows": "\n\na,b\n,\n1,2\n  \n3,4\n,\n",
        "a title": "My own runs\na,b\n1,2\n3,4\n",
        "a title of one word": "Runs\na b\n1 2\n3 4\n",
        "a title with commas": "Runs, May, second try\na,b\n1,2\n3,4\n",
        "a spreadsheet's margins": ",Runs,,\n,,,\n,a,b,\n,1,2,\n,3,4,\n",
        "a declared delimiter": "sep=:\na:b\n1:2\n3:4\n",
        "comments and a footnote": "# one\na,b\n1,2\n# two\n3,4\n\nSource: none\n",
        "a delimiter after each row": "a,b\n1,2,\n3,4,\n",
        "a header in a comment": "# a,b\n1,2\n3,4\n",
        "a spaced header in a comment": "# a b\n1 2\n3 4\n",
    }.items():
        reads(name, text, plain)
    reads("line numbers", 'Runs\n\na,b\n"x\ny",2\r\n\r\n3,4', [3, 4, 7], part="line")
    reads("quoted spaces", 'a,b\n" x ", "y ""z"" "', [["a", "b"], [" x ", 'y "z" ']])
    reads("empty cells", "a\tb\tc\n\t1\t\n2\t\t", [["a", "b", "c"], ["", "1", ""], ["2", "", ""]])
    reads("an inch mark", 'a,b\n5" pipe,1\n6,2', [["a", "b"], ['5" pipe', "1"], ["6", "2"]])
    reads("a hash in a value", "a,b\n#f00,1", [["a", "b"], ["#f00", "1"]])
    reads("a header alone", "a,b\n", [["a", "b"]])
    for name, values in {
        "numbers": ["1", "2"],
        "words": ["big cat", "small dog"],
        "decimal commas": ["1,5", "2,5"],
        "an odd comma": ["p", "q,r", "s", "t"],
    }.items():
        reads(f"one column of {name}", "\n".join(["a", *values]), [[v] for v in ["a", *values]])
    reads("one column with an empty cell", 'a\n""\n"p,q"', [["a"], [""], ["p,q"]])
    reads("one column with a spaced heading", "a b\np\nq", [["a b"], ["p"], ["q"]])
    reads("one column with a blank row", "a\n\np q\nr s", [["a"], ["p q"], ["r s"]])
    refuses("a title or one column", "a\np,q\nr,s\n", "--delimiter none")
    lines = ["a", "p,q", '"r" s', ' "t', '""']
    reads("--delimiter none", "\n".join(lines), [[line] for line in lines], "--delimiter", "none")
    refuses("two delimiters", "a;b,c\nd;e,f\n", "--delimiter")
    refuses("a short row", "a,b,c\n1,2,3\n4,5\n6,7,8\n", "t.dat:3:", "2 cells")
    refuses("a last row cut short", "a,b,c\n1,2,3\n4", "t.dat:3:")
    refuses("a long row", "a,b\n1,2\n3,4,5\n6,7\n", "t.dat:3:", "3 cells")
    refuses("a short header", "a,b\n1,5,2,5\n3,5,4,5\n", "t.dat:1:")
    refuses("an open quote", 'a,b\n1,2\n"3,4\n5,6\n', "t.dat:3:", "quote")
    refuses("an empty file", "\n \n", "empty")
    with FILE.open("wb") as file:
        file.truncate(2**30 + 1)
    refuses("a file over the limit", None, "1024 MiB")


def test_numbers():
    for name, text, expected in [
        ("decimal commas", "1,5;2,125\n3,5;-4", [[1.5, 2.125], [3.5, -4]]),
        ("decimal commas between spaces", "1,5 2,5\n3,5 4,5", [[1.5, 2.5], [3.5, 4.5]]),
        ("quoted decimal commas", '"1,5","2,125"', [[1.5, 2.125]]),
        ("decimal points", "1.125,2e3", [[1.125, 2000]]),
    ]:
        reads(name, text, expected, part="numbers")
    for text in ['a,b\n"1,234",2', "a;b\n1.234;2,5"]:
        result, rows = show(text)
        ok(rows and "thousands" in str(rows[1]["numbers"][0]), "a mark for thousands", result)


def test_round_trips():
    generator = random.Random(1)
    pieces = ["a", "é", "12", "0.5", " ", ",", ";", "\t", '"', "\n", "'", "\\", "|"]
    failures = []
    for _ in range(150):
        width = generator.randint(2, 6)
        rows = [[f"h{column}" for column in range(width)]]
        for _ in range(generator.randint(1, 8)):
            row = ["".join(generator.choices(pieces, k=generator.randint(0, 4))) for _ in rows[0]]
            rows += [row] if any(row) else []
        padded = any(cell != cell.strip() for row in rows for cell in row)
        stream = io.StringIO()
        csv.writer(
            stream,
            delimiter=generator.choice(",;\t"),
            lineterminator=generator.choice(["\n", "\r\n"]),
            quoting=csv.QUOTE_ALL if padded else csv.QUOTE_MINIMAL,
        ).writerows(rows)
        encoding = generator.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])
        result, read = show(stream.getvalue().encode(encoding))
        if [row["cells"] for row in read] != rows:
            failures.append(f"{stream.getvalue()!r}: {result.stderr or read}")
    ok(not failures, "150 seeded tables come back cell for cell", "\n".join(failures))


test_encodings()
test_shapes()
test_numbers()
test_round_trips()
done_testing()
