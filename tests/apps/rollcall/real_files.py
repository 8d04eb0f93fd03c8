"""Published roll calls: their known sizes, and every choice against a plain reading in Python."""

import csv
import struct

from harness import done_testing, ok, outside_data, skip
from reading import read, refused

VOTEVIEW = dict(zip("123456", "YYYNNN", strict=True))


def rows_of(path, encoding="cp1252"):
    with path.open(encoding=encoding, newline="") as file:
        return list(csv.reader(file))


def spell(cells, codes):
    return "".join([codes.get(cell, ".") for cell in cells])


def parliament(path):
    return [(row[1].strip(), spell(row[5:], {"1": "Y", "2": "N"})) for row in rows_of(path)[1:]]


def senate(path):
    lines = path.read_text().splitlines()
    return [(line[25:36].strip(), spell(line[36:], VOTEVIEW)) for line in lines]


def nations(path):
    return [(row[0].strip(), spell(row[2:], VOTEVIEW)) for row in rows_of(path.with_name("UN.csv"))]


def house(path):
    names, _, _, *votes = rows_of(path)
    columns = list(zip(*dict.fromkeys(map(tuple, votes)), strict=True))
    return [(names[i], spell(columns[i], {"Y": "Y", "N": "N"})) for i in range(3, len(names))]


def pivot(triples, codes):
    """Repeats that differ become missing."""
    cells = {}
    for member, vote, code in triples:
        cells[member, vote] = code if cells.get((member, vote), code) == code else ""
    members, votes = (dict.fromkeys(key[i] for key in cells) for i in range(2))
    return [(member, spell([cells.get((member, v)) for v in votes], codes)) for member in members]


def voteview(path):
    names = {row[2] + ".0": row[9] for row in rows_of(path.with_name("S116_members.csv"))}
    triples = [(row[3], row[2], row[4][0]) for row in rows_of(path)[1:]]
    return [(names[member], choices) for member, choices in pivot(triples, VOTEVIEW)]


def court(path):
    return pivot([(row[6], row[0], row[7]) for row in rows_of(path)[1:]], {"2": "Y", "1": "N"})


def legiscan(path):
    return pivot([(row[1], row[0], row[2]) for row in rows_of(path)[1:]], {"1": "Y", "2": "N"})


def bundestag(path):
    rows = rows_of(path, "utf-8")[1:]
    names = {row[1]: row[2] for row in reversed(rows)}
    found = pivot([(row[1], row[0], row[4]) for row in rows], {"yes": "Y", "no": "N"})
    return [(names[member], choices) for member, choices in found]


def nameless(path):
    rows = enumerate(rows_of(path)[1:], 1)
    return [(str(number), spell(row[1:], {"y": "Y", "n": "N"})) for number, row in rows]


def stata(path):
    """Stata 7's layout: 109 bytes, 162 for each column, 7 more, and the rows."""
    data = path.read_bytes()
    width, count = struct.unpack_from("<hi", data, 4)
    kinds = (
        f"{k - 127}s" if k > 127 else {"i": "h", "l": "i"}.get(chr(k), chr(k))
        for k in data[109 : 109 + width]
    )
    layout, start = struct.Struct("<" + "".join(kinds)), 116 + 162 * width
    rows = (layout.unpack_from(data, start + i * layout.size) for i in range(count))
    return [
        (row[8].split(b"\0")[0].decode().strip(), spell([str(int(c)) for c in row[9:]], VOTEVIEW))
        for row in rows
    ]


COURT = "--long justiceID,caseID,direction --yea 2 --nay 1".split()
MEMBERS = ["--members", outside_data("data/rollcall/S116_members.csv")]

for name, flags, plain_reading, members, votes, note in [
    ("rcv_ep1.txt", [], parliament, 548, 886, "European Parliament"),
    ("rcv_ep3.txt", [], parliament, 597, 2733, "European Parliament"),
    ("sen109kh.ord", [], senate, 102, 645, ".ord"),
    ("S116_votes.csv", MEMBERS, voteview, 103, 720, "103 of the 103"),
    ("UN.csv", [], nations, 59, 237, "Voteview"),
    ("PA_2022_House.csv", [], house, 204, 1134 - 536, "536 repeated rows"),
    ("justices20102014.csv", [*COURT, "--conflicts", "missing"], court, 9, 314, "132 conflicting"),
    ("UN.csv.gz", [], nations, 59, 237, "Voteview"),
    ("ri_votes.csv", [], legiscan, 113, 331, "vote_desc"),
    ("bt_votes_2026.csv", [], bundestag, 637, 63, "Kept 1 member whole"),
    ("house-votes-84.data", [], nameless, 427, 16, "party is in column party"),
    ("sen112kh.dta", [], stata, 103, 486, "Voteview"),
]:
    path = outside_data(f"data/rollcall/{name}")
    if not path:
        skip(name, "no outside data")
        continue
    calls = read(path, *flags)
    if refused(calls, "this build lacks"):
        skip(name, "a library is missing")
        continue
    said = f"Read {members} members and {votes} votes"
    if ok(said in calls["notes"] and note in calls["notes"], f"{name}: {said}", calls["notes"]):
        pairs = list(zip(calls["members"]["names"], calls["choices"], strict=True))
        ok(pairs == plain_reading(path), f"{name}: every name and choice")
    if plain_reading is court:
        ok(refused(read(path), "direction", "majority", "--long"), f"{name} needs --long")
        ok(refused(read(path, *COURT), ":128:", "line 119"), f"{name} needs --conflicts")

done_testing()
