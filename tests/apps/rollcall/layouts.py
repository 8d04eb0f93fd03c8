"""The roll-call reader on a small file for each layout, code scheme and fault."""

from harness import done_testing, ok
from reading import read, refused, write

CHOICES = ["YNY", "NY.", "YYN"]
WIDE = "name,V1,V2,V3\nA,Y,N,Y\nB,N,Y,\nC,Y,Y,N\n"
ORD = """\
 9010001 1 0STATE A 10001MEMBER A   162
 9010002 2 0STATE B 20001MEMBER É   439
 901000312 7STATE C 32801MEMBER C   115
"""
VOTEVIEW = "congress,chamber,rollnumber,icpsr,cast_code,prob\n" + "".join(
    f"9,Senate,{vote + 1},{member + 11}.0,{code}.0,9{vote + member}.5\n"
    for member, codes in enumerate(["162", "439", "115"])
    for vote, code in enumerate(codes)
)


def reads(name, content, flags="", choices=CHOICES, notes="", votes=None, **members):
    calls = read(write(content), *flags.split())
    ok(
        calls.get("choices") == choices
        and notes in calls["notes"]
        and all(calls["members"][key] == value for key, value in members.items())
        and votes in (None, calls["votes"]["ids"]),
        name,
        calls,
    )


def refuses(name, content, *words, flags=""):
    calls = read(write(content), *flags.split())
    ok(refused(calls, *words), f"refuses {name}", calls)


def coded(yea, nay, missing, header="name,V1,V2,V3"):
    spelling = {"Y": yea, "N": nay, ".": missing}
    rows = [[name, *map(spelling.get, row)] for name, row in zip("KLM", CHOICES, strict=True)]
    return "\n".join([header, *map(",".join, rows)])


def test_codes():
    for codes in (
        "Y,N,X|yea,NAY,Not Voting|For,Against,Abstain|Aye,No,-|1,0,NA|1.0,0.0,|1,0,9|1,-1,0|"
        "TRUE,FALSE,NA|1,6,9"
    ).split("|"):
        reads(f"codes {codes}", coded(*codes.split(",")))
    reads("the Parliament's codes", coded("1", "2", "3", "MEPNAME,V1,V2,V3"), notes="European")
    refuses("digits with two meanings", coded("1", "2", "4"), "--yea 1,2,3", "--yea 1 --nay 2")
    reads("--yea and --nay", coded("1", "2", "4"), "--yea 1 --nay 2", notes="missing 4")
    reads("words of one's own", coded("up", "Down", "out"), "--yea UP,high --nay down")
    reads("codes of two digits", coded("10", "20", "99"), "--yea 10 --nay 20")
    refuses("A, which may be aye or absent", coded("A", "N", ""), "no choice reads as yea")
    refuses("a typo", WIDE.replace("B,N", "B,M"), "r.dat:3:", '"M" in column 2')
    refuses("a vote in unknown words", "name,V1,V2,V3\nK,u,Y,N\nL,d,N,Y", '"d" in column 2')
    refuses("a digit among words", WIDE.replace("B,N", "B,0"), "r.dat:3:")
    refuses("--yea alone", WIDE, "together", flags="--yea Y")
    refuses("a code on both sides", WIDE, "both", flags="--yea Y,N --nay n")
    refuses("an empty code", WIDE, "empty", flags="--yea Y, --nay N")


def test_grids():
    reads("wide", WIDE, names=["A", "B", "C"], ids=["1", "2", "3"], votes=["V1", "V2", "V3"])
    reads(
        "numbers that are not votes",
        "ID,Name,Party,1,2,3,District\n7.0,A,1,1,0,1,1\n8.0,B,0,0,1,,2\n9.0,C,1,1,1,0,1",
        ids=["7", "8", "9"],
        columns=["Party", "District"],
        cells=["1", "1", "0", "2", "1", "1"],
    )
    reads("no header", " K ,p,1,6,1\n L ,q,6,1,9\n M ,p,1,1,6", names=["K", "L", "M"])
    reads("R's row names", '"V1" "V2" "V3"\n"K 1" 1 0 1\n"L 2" 0 1 NA\n"M 3" 1 1 0')
    reads(
        "transposed, with three header rows",
        "Name,Number,K,L,M\nDistrict,,1,2,3\nParty,,p,q,p\nx,5,Y,N,Y\ny,6,N,Y,Y\nx,7,Y,E,N",
        names=["K", "L", "M"],
        columns=["District", "Party"],
        votes=["5", "6", "7"],
    )
    reads(
        "a decision beside the members",
        "Name,Bill,K,L,M,Q,decision\nx,5,Y,N,Y,Y,won\ny,6,N,Y,Y,N,lost",
        choices=["YN", "NY", "YY", "YN"],
    )
    reads(
        "labels on the right",
        "K,L,M,Bill\np,q,p,Party\nY,N,Y,r\nN,Y,Y,s\nY,,N,t",
        columns=["Party"],
    )
    reads("a row of totals", coded("1", "0", "") + "\nTotal,2,2,1", notes="Skipped 1 line")
    reads(
        "ids with exponents",
        WIDE.replace("name", "id").replace("A,", "1.4226E+04,"),
        ids=["14226", "B", "C"],
    )
    unclear = "name,tax,war,rail\nK,Y,N,Y\nL,N,Y,\nM,Y,Y,N"
    refuses("an unclear orientation", unclear, "--wide", "--transpose")
    reads("--wide", unclear, "--wide")
    reads("--transpose", unclear, "--transpose", ["YNY", "NYY", "Y.N"])
    reads("a bare matrix", "1 0 1\n0 1 NA\n1 1 0", "--wide")
    odd = "name,wing,V1,V2,V3\nK,1,1,0,1\nL,0,0,1,\nM,1,1,1,0"
    refuses("a column that may be a vote", odd, '"wing"', "--first-choice 2")
    refuses("the same beside mixed names", odd.replace("V2", "SB7"), '"wing"', "--first-choice")
    reads("a member named like a heading", coded("1", "0", "").replace("K,", "Justice,"))
    reads("--first-choice", odd, "--first-choice v1", columns=["wing"])
    reads("--last-choice", WIDE, "--last-choice 3", ["YN", "NY", "YY"], columns=["V3"])
    reads("--header-rows", WIDE.replace("\n", "\nwing,N,N,Y\n", 1), "--header-rows 2")
    refuses("a column that is not there", WIDE, '"V9"', flags="--first-choice V9")
    refuses("a header alone", "name,V1,V2\n", "r.dat")


def test_repeats():
    rows = "id,name,V1,V2,V3\n1,K,Y,N,Y\n2,K,N,Y,\n3,M,Y,Y,N\n"
    reads("one name with two ids", rows, names=["K", "K", "M"])
    reads("one name twice without ids", WIDE.replace("B,", "A,"), notes="same name")
    reads("a repeated row", rows + "1,K,Y,N,Y", notes="Merged 1 repeated row.")
    reads("a repeated header", rows.replace("3,M", "id,name,V1,V2,V3\n3,M"))
    conflict = rows + "1,K,N,N,Y"
    refuses("a conflict", conflict, "r.dat:5:", "line 2", "--conflicts")
    for rule, kept in {"first": "YNY", "last": "NNY", "missing": ".NY"}.items():
        reads(f"--conflicts {rule}", conflict, f"--conflicts {rule}", [kept, *CHOICES[1:]], "1 con")
    refuses("two names with one id", rows + "1,Q,Y,N,Y", "r.dat:5:", "line 2", '"Q"')
    keyless = rows + ",Q,Y,N,Y\n,Q,Y,N,Y"
    reads("members with no id", keyless, "", [*CHOICES, "YNY", "YNY"], "with no id apart")
    refuses("a vote twice", WIDE.replace("V3", "V1"), "r.dat:3:", "--conflicts")

    path = write('id,name,V1,V2\n5,"KAY, Élan",Y,N\n6,"KAY, Other",N,Y\n7,Kayak,Y,Y')
    for wanted, member in {"6.0": 1, "élan": 0, "KAYAK": 2, "kay, other": 1}.items():
        calls = read(path, "--find", wanted)
        ok(calls.get("found") == member, f"finds {wanted}", calls)
    ok(refused(read(path, "--find", "kay"), "2 members", "id 5", "id 6"), "a name that fits two")
    ok(refused(read(path, "--find", "ay"), "no member"), "a name that fits none")


def test_long():
    reads("Voteview", VOTEVIEW, ids=["11", "12", "13"], votes=["1", "2", "3"], columns=[])
    reads(
        "roll numbers that start again",
        VOTEVIEW + "10,Senate,1,11,6,5\n",
        choices=["YNYN", "NY..", "YYN."],
        votes=["9-1", "9-2", "9-3", "10-1"],
    )
    listed = (
        "congress;icpsr;bioname;party_code\n9;13;M;3\n8;11;K;7\n9;11;K;1\n10;11;K;8\n9;99;Q;4\n"
    )
    flag = f"--members {write(listed, 'm.dat')}"
    reads("--members", VOTEVIEW, flag, names=["K", "12", "M"], cells=["9", "1", "", "", "9", "3"])
    write(listed + "9;13;M;5\n", "m.dat")
    refuses("a member listed twice", VOTEVIEW, "m.dat:7:", "line 2", "party_code", flags=flag)
    write("name,party\nC,r\nA,p\nB,q\n", "m.dat")
    reads("--members by name", WIDE, flag, cells=["p", "q", "r"])
    refuses("another chamber's members", VOTEVIEW, "m.dat:1:", flags=flag)

    body = "K,x,Y\nK,y,N\nK,z,Y\nL,x,N\nL,y,Y\nM,x,Y\nM,y,Y\nM,z,N\n"
    reads("long", "Legislator,Bill,Vote\n" + body, names=["K", "L", "M"], votes=["x", "y", "z"])
    refuses("unknown headings", "who,what,how\n" + body, "--long")
    reads("--long", "who,what,how\n" + body, "--long WHO,what,how")
    reads("--long with no header", body, "--long 1,2,3")
    refuses("--long with two columns", body, "three", flags="--long 1,2")
    refuses("a long conflict", "name,bill,vote\n" + body + "L,x,Y", "r.dat:10:", "line 5")
    refuses("two choice columns", "name,bill,choice,majority\nK,x,Y,N\nL,x,N,N", "--long name,bill")
    namesakes = "name,state,bill,vote\nK,p,x,Y\nK,q,x,N\nK,p,y,N\nK,q,y,Y\n"
    reads("namesakes in two states", namesakes, choices=["YN", "NY"], cells=["p", "q"])
    huge = "icpsr,rollnumber,cast_code\n" + "".join(f"{i},{i},{1 + i % 6}\n" for i in range(16000))
    refuses("a matrix over the limit", huge, "16000 members by 16000 votes", "limit")


def test_digit_runs():
    runs = "Kay A.  16611111\nLee 2   61696666\nM       11166661"
    choices = ["YNNYYYYY", "NYN.NNNN", "YYYNNNNY"]
    reads("names and digits", runs, choices=choices, names=["Kay A.", "Lee 2", "M"])
    reads("a digit ends a name", runs.replace("Lee 2   ", "Lee nr 2"), choices=choices)
    reads("unaligned names", runs.replace("M      ", "M"), choices=choices)


def test_ord():
    names = ["MEMBER A", "MEMBER É", "MEMBER C"]
    for encoding in ["utf-8", "latin-1", "utf-16"]:
        reads(f".ord in {encoding}", ORD.encode(encoding), names=names)
    reads(".ord with a title", "Title\r\n\r\n" + ORD, ids=["10001", "10002", "10003"])
    refuses("an .ord line cut short", ORD[:-2], "r.dat:3:", "2 choices")
    refuses("a shifted .ord line", ORD[1:], "r.dat:1:", "columns")
    refuses("a letter in an .ord line", ORD.replace("439", "4x9"), "r.dat:2:")


test_codes()
test_grids()
test_repeats()
test_long()
test_digit_runs()
test_ord()
done_testing()
