"""Seeded legislatures come back the same in every layout, and damage never passes unseen."""

import csv
import io
import random

from harness import done_testing, ok
from reading import read, refused, write

SCHEMES = [("Y", "N", ""), ("Yea", "Nay", "Absent"), ("for", "against", "abstain")]
SCHEMES += [("1", "0", "NA"), ("1", "6", "9"), ("1.0", "-1.0", "0.0")]
generator = random.Random(2)


def wide(members, cells):
    header = ["id", "name", "party", *(f"V{vote + 1}" for vote in range(len(cells[0])))]
    return [header, *(member + row for member, row in zip(members, cells, strict=True))]


def transposed(members, cells):
    return [list(column) for column in zip(*wide(members, cells), strict=True)]


def long(members, cells):
    return [["member_id", "name", "party", "roll_call", "choice"]] + [
        [*member, f"V{vote + 1}", cell]
        for member, row in zip(members, cells, strict=True)
        for vote, cell in enumerate(row)
    ]


def legislature():
    count, votes = generator.randint(3, 14), generator.randint(3, 14)
    ids = generator.sample(range(1, generator.choice([15, 9999])), count)
    members = [
        [str(number), f"Mémber, {generator.choice('ABCDEFG')}", generator.choice("12DR")]
        for number in ids
    ]
    choices = ["YN" + "".join(generator.choices("YYNN.", k=votes - 2)) for _ in members]
    return members, [row if i % 2 else row[::-1] for i, row in enumerate(choices)]


def save(rows):
    stream = io.StringIO()
    stream.write(generator.choice(["", "", "Roll calls of the year\n", "Votes\n\n"]))
    writer = csv.writer(
        stream,
        delimiter=generator.choice(",;\t"),
        lineterminator=generator.choice(["\n", "\r\n", "\r"]),
        quoting=generator.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    )
    pad = generator.choice(["", " "])
    for row in [[generator.choice([str.upper, str.title])(cell) for cell in rows[0]], *rows[1:]]:
        writer.writerows([[pad + cell + pad for cell in row]] + [[]] * (generator.random() < 0.1))
    return stream.getvalue().encode(generator.choice(["utf-8", "utf-8-sig", "utf-16", "latin-1"]))


for layout in [wide, transposed, long]:
    misread, unseen = [], []
    for _ in range(60):
        members, choices = legislature()
        spelling = dict(zip("YN.", generator.choice(SCHEMES), strict=True))
        cells = [[spelling[choice] for choice in row] for row in choices]
        content = save(layout(members, cells))
        calls = read(write(content))
        found = calls.get("members", {})
        described = [found.get(key) for key in ["ids", "names", "cells"]]
        if calls.get("choices") != choices or described != [*map(list, zip(*members, strict=True))]:
            misread.append(f"{content[:300]}: {calls['notes']}")

        row = generator.choice(cells)
        row[generator.randrange(len(row))] = "typo"
        content = save(layout(members, cells))
        calls = read(write(content))
        if not refused(calls, '"typo"'):
            unseen.append(f"{content[:300]}: {calls['notes']}")
    ok(not misread, f"60 {layout.__name__} files come back whole", "\n".join(misread))
    ok(not unseen, f"a typo in each {layout.__name__} file is named", "\n".join(unseen))

done_testing()
