"""Who is who: no two people merged and none split in silence, and advice that works."""

import gzip
import importlib.util
import re
import shlex

from harness import done_testing, ok, skip
from reading import read, refused, write

NAMES = ["Ash", "Birch", "Cedar", "Dock", "Elm", "Fir", "Gorse", "Hazel"]
VOTES = 12


def choice(member, vote):
    return "YN"[(member * member + 3 * vote + member * vote // 2) % 5 < 2]


def truth(member, votes=range(VOTES)):
    return "".join(choice(member, vote) if vote in votes else "." for vote in range(VOTES))


EVERYBODY = [truth(member) for member in range(len(NAMES))]


def long_table(header, labels):
    """labels(member, vote) gives the cells before the choice, or None for no row."""
    rows = [
        ",".join(map(str, [*labels(member, vote), choice(member, vote)]))
        for vote in range(VOTES)
        for member in range(len(NAMES))
        if labels(member, vote)
    ]
    return write("\n".join([header, *rows]))


def gives(name, calls, choices, *said, **members):
    ok(
        calls.get("choices") == choices
        and all(word in calls["notes"] for word in said)
        and all(calls["members"][key] == value for key, value in members.items()),
        name,
        calls,
    )


def as_advised(path, *flags):
    advice = re.search(r"--(member-key|vote-key|where) '[^']*'", read(path, *flags)["notes"])
    return read(path, *flags, *shlex.split(advice[0])) if advice else {}


def test_keys():
    def successors(member, vote):
        if (member, vote < 6) in ((2, False), (3, True)):
            return None
        name = "Moss" if member in (2, 3) else NAMES[member] + " (N)" * (member == 0 and vote > 5)
        return vote, 70 + member, name

    parts = [*EVERYBODY[:2], truth(2, range(6)), *EVERYBODY[4:], truth(3, range(6, VOTES))]
    calls = read(long_table("vote_id,id_de_parliament,lastname,vote", successors))
    gives("an unknown id beats the names", calls, parts, "id_de_parliament", '"Moss"', '"Ash"')
    for header, what, label in [
        ("id", "numbers the rows", lambda m, v: 100 * v + m),
        ("id", "numbers the rows of each vote", lambda m, v: (m + v) % 8),
        ("country_code", "many members share", lambda m, v: "DE" if m % 2 else "FR"),
    ]:
        path = long_table(f"{header},bill,name,vote", lambda m, v, f=label: (f(m, v), v, NAMES[m]))
        gives(f"an id that {what} is no key", read(path), EVERYBODY, names=NAMES)
    path = long_table(
        "rcid,country,country_code,vote", lambda m, v: (v, NAMES[m], "NA" if m < 3 else f"C{m}")
    )
    gives("NA is no id", read(path), EVERYBODY, "warning", '"Birch"', names=NAMES)
    path = long_table("vote_id,name,member_id,vote", lambda m, v: (v, f"Act {v}", m + 1))
    gives("a vote's name is no member's", read(path), EVERYBODY, names=list("12345678"))
    codes = ["NA", "AA", "BB", "CC", "DD", "EE", "FF", "GG"]
    path = long_table("rcid,country_code,vote", lambda m, v: (v, codes[m]))
    gives("but it may be Namibia", read(path), EVERYBODY, ids=codes)
    path = long_table("rcid,country_code,vote", lambda m, v: (v, "NA" if m < 2 else codes[m]))
    ok(refused(read(path, "--conflicts", "first"), "which member"), "unless it votes twice")
    gives("the advice leaves those rows out", as_advised(path), EVERYBODY[2:])
    path = long_table(
        "vote_event_id,voter_name,voter_id,option",
        lambda m, v: (f"v/{v}", NAMES[m], f"p/{m}" * (m > 2)),
    )
    gives("Open States' blank ids", read(path), EVERYBODY, names=NAMES)


def test_namesakes_and_switchers():
    path = long_table(
        "bill,lastname,firstname,vote", lambda m, v: (v, NAMES[m // 2], m % 2 * "A" + "B")
    )
    gives("first names part namesakes", read(path), EVERYBODY, "by firstname", '"Ash"')
    calls = read(path, "--member-key", "lastname,firstname", "--name", "firstname,lastname")
    ok(
        calls["members"]["ids"][1] == "Ash-AB" and calls["members"]["names"][1] == "AB Ash",
        "keys and names of two columns",
        calls,
    )

    def parties(member, vote):
        name = "Dock" if member == 4 else NAMES[member]
        return vote, name, "green" if member == 0 and vote > 3 else ["red", "blue"][member % 2]

    path = long_table("bill,senator,group_code,vote", parties)
    said = "warning: Kept 1 member whole", '"Ash"', 'Split 1 name by group_code: "Dock"'
    gives(
        "a switcher is one and namesakes are two",
        read(path),
        EVERYBODY,
        *said,
        columns=["group_code"],
    )
    split = [truth(0, range(4)), *EVERYBODY[1:], truth(0, range(4, VOTES))]
    gives("--switchers split", read(path, "--switchers", "split"), split, '"Ash"')
    path = long_table("bill,member_id,club,vote", lambda m, v: (v, m + 1, parties(m, v)[2]))
    calls = read(path, "--switchers", "split", "--party", "club")
    gives("--party, and ids stay unique", calls, split, ids=[*"12345678", "1-2"])
    ok(refused(read(path, "--switchers", "split"), "--party"), "a split needs a party")
    path = write("id,name,party,V1,V2,V3\n1,K,p,Y,N,\n2,L,q,N,Y,Y\n1,K,q,,,N")
    gives("a switcher's two rows", read(path), ["YNN", "NYY"], '"K"')
    gives("kept apart", read(path, "--switchers", "split"), ["YN.", "NYY", "..N"])
    for heading in "party", "side":
        path = write(f"{heading},V1,V2\n" + "p,Y,N\np,Y,Y\nq,N,Y\nq,N,N\n" * 2)
        gives(
            f"a {heading} is no name",
            read(path, "--wide"),
            ["YN", "YY", "NY", "NN"] * 2,
            columns=[heading],
        )


def test_advice():
    for what, header, labels in [
        (
            "two names with one id",
            "bill,member_id,name,vote",
            lambda m, v: (v, max(m, 1), NAMES[m]),
        ),
        ("namesakes in two wards", "bill,name,ward,vote", lambda m, v: (v, NAMES[max(m, 1)], m)),
        ("two votes on a bill", "bill,stage,name,vote", lambda m, v: (v // 2, v % 2, NAMES[m])),
    ]:
        path = long_table(header, labels)
        ok(refused(read(path), "-key"), f"{what} are refused", read(path))
        gives("and the advice mends it", as_advised(path), EVERYBODY)


def test_where():
    path = long_table(
        "term,chamber,bill,name,vote", lambda m, v: (v // 4, "HS"[m > 4], v, NAMES[m])
    )
    gives("--where", read(path, "--where", "chamber=s"), EVERYBODY[5:], "36 of 96")
    calls = read(path, "--where", "term=0,1,chamber!=S")
    gives("two values and two columns", calls, [row[:8] for row in EVERYBODY[:5]])
    path = long_table("bill,name,vote", lambda m, v: (v, NAMES[m]))
    roles = write(",role\n" + "".join(f"{n},{'RS'[i % 2]}\n" for i, n in enumerate(NAMES)), "m.csv")
    gives(
        "a column of --members, with R's row names",
        read(path, "--members", roles, "--where", "role=R"),
        EVERYBODY[::2],
    )
    for where, message in ("name=X", '"Ash"'), ("wing=1", "wing"), ("chamber", "COLUMN=VALUE"):
        ok(refused(read(path, "--where", where), message), f"--where {where} is refused")


def test_formats():
    for encoding, names in {
        "cp932": ["山田", "佐藤", "鈴木一郎"],
        "cp949": ["김철수", "이영희", "박민수"],
        "gbk": ["王伟", "张秀英", "刘洋"],
        "big5": ["王小明", "陳大文", "林志玲"],
        "cp1252": ["Émile Pää", "João Gonçalves", "Jürgen Größe"],
    }.items():
        text = "name,V1,V2\n" + "".join(f"{name},Y,N\n" for name in names)
        calls = read(write(text.encode(encoding)))
        ok(
            calls.get("members", {}).get("names") == names
            and ("--encoding" in calls["notes"]) == (encoding != "cp1252"),
            f"names in {encoding}",
            calls,
        )
    for start, name in (
        (b"RDX3\nX\n\0\0\0\3", "load("),
        (b"X\n\0\0\0\3\0\4", "readRDS"),
        (b"$FL2@(#)", "SPSS"),
    ):
        calls = read(write(gzip.compress(start + bytes(40))))
        ok(refused(calls, name) or refused(calls, "lacks libarchive"), f"advice with {name}", calls)
    if not importlib.util.find_spec("pandas"):
        return skip("Stata files", "no pandas")
    import pandas

    frame = pandas.DataFrame({"id": [1234567.0, 2, 3], "name": ['Élan "E"', "L, M", "N"]})
    frame["V1"] = pandas.Categorical(["Yea", "Nay", None])
    frame["V2"] = pandas.Categorical(["Nay", "Nay", "Yea"])
    for version in 114, 117, 118:
        frame.to_stata(path := write(""), version=version, write_index=False)
        if refused(read(path), "lacks ReadStat"):
            return skip("Stata files", "no ReadStat")
        names, ids = list(frame["name"]), ["1234567", "2", "3"]
        gives(f"Stata {version}, with labels", read(path), ["YN", "NN", ".Y"], names=names, ids=ids)
    ok(refused(read(write(path.read_bytes()[:-300])), "Stata"), "a Stata file cut short")


test_keys()
test_namesakes_and_switchers()
test_advice()
test_where()
test_formats()
done_testing()
