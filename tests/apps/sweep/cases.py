"""funcentric sweep: which cases run, what they are given, and what results.csv says of them."""

import itertools
import shlex

from harness import done_testing
from sweeping import Sweep, shell

AWKWARD = ["two words", " padded ", "it's", 'say "hi"', "$HOME `id`", "-n", "--help", "", "*"]
AWKWARD += ["{index}", "a,b", "back\\slash", "1:2:3", "line\nbreak", "blåbær"]


def test_values(ranks):
    escaped = (v.replace("\\", "\\\\").replace(",", "\\,").replace(":", "\\:") for v in AWKWARD)
    words = ["--param", "v=" + ",".join(escaped), *shell('printf "%s|%s" $# "$1"', "{v}")]
    run = Sweep(*words, ranks=ranks)
    got = [run.printed(index) for index in range(len(AWKWARD))]
    run.check(got == [f"1|{v}" for v in AWKWARD], f"{ranks} ranks: any value is one argument")
    if ranks:
        return
    run = Sweep("--dry-run", *words)
    expected = [word for v in AWKWARD for word in [*words[3:-1], v]]
    run.check(
        shlex.split(run.result.stdout) == expected and not any(run.folder.iterdir()),
        "--dry-run prints lines that a shell reads back, and writes nothing",
    )


def test_order(ranks):
    run = Sweep(
        *["--table=t.csv", "--param=x=-0.1:0.3:5", "--param=n=1e6:2e6:2", "--workers=2"],
        *shell('echo $1 >> ran; [ $1 != 0 ] || sleep 0.1; echo "got=$2"', "{index}", "{a b}/{x}"),
        files={"t.csv": 'a b,c\r\n"p, q",1\r\n,2\r\nlast,3'},
        ranks=ranks,
    )
    steps = ["-0.1", "0", "0.1", "0.2", "0.3"]
    cases = list(itertools.product(["p, q", "", "last"], steps, ["1000000", "2000000"]))
    run.check(
        run.status == 0
        and list(run.rows[0]) == ["index", "a b", "c", "x", "n", "status", "seconds", "got"]
        and run.column("got") == [f"{a}/{x}" for a, x, _ in cases]
        and run.column("n") == [n for _, _, n in cases]
        and run.column("index") == [str(index) for index in range(30)]
        and sorted(map(int, (run.folder / "ran").read_text().split())) == list(range(30))
        and (run.summary["cases"], run.summary["failed"]) == (30, 0),
        f"{ranks} ranks: each case runs once and stays in order, with no newline after the table",
    )
    run = Sweep("--param=x=only", "--workers=3", *shell("echo {x} >> ran"), ranks=ranks)
    run.check(
        run.column("status") == ["ok"] and (run.folder / "ran").read_text() == "only\n",
        f"{ranks} ranks: fewer cases than workers",
    )


def test_tables():
    for content, expected, warning in [
        ("v;w\n0,5;a,b\n-1,25;c\n".encode("utf-16"), ["0.5", "-1.25"], "decimal commas"),
        ("v\none two\nthree four\n", ["one two", "three four"], ""),
        ("v\na b\nc\nd e\nf g\n", ["a b", "c", "d e", "f g"], ""),
        ('v\na\n""\nb\n', ["a", "", "b"], ""),
        (",v\n0,007\n1,1e3\n", ["007", "1e3"], "has no name"),
        ("V,w\n1,a\n2,b\n", ["1", "2"], ""),
        ("V,v\n1,a\n2,b\n", ["a", "b"], ""),
        ("v,w\nm/s,a\n1,b\n2,c\n", ["m/s", "1", "2"], "t.csv:2: 'v' holds mostly numbers"),
    ]:
        run = Sweep("--table=t.csv", "--", "echo", "got={v}", files={"t.csv": content})
        told = warning in run.result.stderr if warning else not run.result.stderr
        run.check(run.column("got") == expected and told, f"a table gives {expected}")


def test_samples():
    words = ["--samples=40", "--param=a=0:1", "--param=k=p,q", "--param=b=-30:10"]
    words += ["--", "echo", "s={seed}"]
    runs = [Sweep(*words), Sweep(*words, ranks=2), Sweep("--seed=2", *words)]
    run = runs[0]
    a = [int(float(value) * 40) for value in run.column("a")[::2]]
    b = [int(float(value) + 30) for value in run.column("b")[1::2]]
    run.check(
        sorted(a) == sorted(b) == list(range(40))
        and a != b
        and run.column("k") == ["p", "q"] * 40
        and all(run.column(name)[::2] == run.column(name)[1::2] for name in "ab"),
        "a Latin hypercube has a point in every stratum, and combines with a list",
    )
    run.check(
        all(run.column(n) == runs[1].column(n) != runs[2].column(n) for n in "abs"),
        "samples and seeds follow --seed, not the ranks",
    )
    # Among so many, seeds drawn independently would collide about nine times.
    run = Sweep("--dry-run", "--param=i=1:2e5:2e5", "--", "echo", "{seed}")
    seeds = {int(word) for word in run.result.stdout.split()[1::2]}
    run.check(
        len(seeds) == 200000 and min(seeds) > 0 and max(seeds) < 2**31 - 1, "seeds never repeat"
    )


def test_braces_and_templates(ranks):
    deck = b'{"a": {"b": {x}}, "c": "{{x}} {{{x}}} ${HOME} {}"}\r\n\xe9\0{index}'
    script = "#!/bin/sh\necho in=$(basename $PWD)\necho {x} | awk '{print \"y=\" 2 * $1}'"
    files = {"deck.in": deck, "job.sh.in": script + " | awk '{{print}}'; echo made > file"}
    templates = ["--template=deck.in", "--template=job.sh.in"]
    run = Sweep("--param=x=4,5", *templates, "--", "./job.sh", files=files, ranks=ranks)
    run.check(
        run.column("y") == ["8", "10"]
        and run.column("in") == ["0", "1"]
        and (run.out / "cases/1/file").exists()
        and (run.out / "cases/1/deck").read_bytes()
        == b'{"a": {"b": 5}, "c": "{x} {5} ${HOME} {}"}\r\n\xe9\x001',
        f"{ranks} ranks: templates are filled in each case's folder, and other braces stay",
    )


def test_programs():
    files = {"a.sh": "#!/bin/sh\ncat deck", "b.sh": "no first line", "deck.in": "got={p}"}
    run = Sweep("--param=p=a,b", "--template=deck.in", "--", "./{p}.sh", "b.sh", files=files)
    run.check(
        run.column("got") == ["a", ""]
        and run.column("status") == ["ok", "exit 126"]
        and "#! line" in run.result.stdout
        and '"$PWD/b.sh"' in run.result.stderr,
        "the program is found from the present folder, and may depend on the case",
    )


def test_table_text():
    texts = ["=1+1", "+cmd|x", "-2+3", "@SUM(A1)", "-1.5e-3", "-7", 'a "b", c', "x=y"]
    script = r'printf "noise here=1\nt=old\n t = %s\r\nv=1\noutput_v=2\nstatus=3\nb=\377" "$1"'
    listed = ",".join(text.replace(",", "\\,") for text in texts)
    run = Sweep(f"--param=v={listed}", *shell(script, "{v}"))
    safe = ["'" + text for text in texts[:4]] + texts[4:]
    run.check(
        run.column("t") == run.column("v") == safe,
        "text is quoted and is no formula, and negative numbers stay numbers",
    )
    run.check(
        list(run.rows[0].items())[5:]
        == [("output_output_v", "1"), ("output_v", "2"), ("output_status", "3"), ("b", "?")],
        "outputs never share a column, and the table stays UTF-8",
    )


def test_refusals():
    touch = ["--", "touch", "ran"]
    files = {"t.csv": "x,y\n1,2\n3,4,5\n6,7\n", "n.csv": "1,2\n3,4\n", "d.in": "{x}\n{y}\n"}
    for words, message, ranks in [
        (["--param=x=1", "--", "no-such-program"], "cannot find the program", 2),
        (["--param=p=touch,no-such", "--", "{p}", "ran"], "program 'no-such'", 0),
        (["--", "./t.csv"], "cannot run ./t.csv: Permission denied", 0),
        (["--param=size=1", *touch, "{szie}"], "{szie} is not one of {size}", 2),
        (["--param=x=1", "--template=d.in", *touch], "d.in:2: {y}", 0),
        (["--template=absent.in", *touch], "cannot read the template absent.in", 0),
        (["--param=x=1", "touch", "ran"], "put -- before PROGRAM", 0),
        (["--param=x=1"], "name the program", 0),
        (["--param=x", *touch], "write NAME=A,B,C", 0),
        (["--param=x=1", "--param=x=2", *touch], "a column named 'x'", 0),
        (["--param=x=0:1", *touch], "or --samples", 0),
        (["--param=x=0:1:0.1", *touch], "COUNT of FROM:TO:COUNT", 0),
        (["--param=x=0:1:1e5", "--param=y=0:1:1e5", *touch], "more than 1000000000 cases", 0),
        (["--samples=3", "--param=x=1,2", *touch], "--samples needs a range", 0),
        (["--table=t.csv", *touch], "t.csv:3:", 0),
        (["--table=n.csv", *touch], "n.csv:1: the first row must name", 0),
    ]:
        run = Sweep(*words, files=files, ranks=ranks)
        untouched = {path.name for path in run.folder.iterdir()} == set(files)
        run.check(
            run.status == 2 and run.result.stderr.count(message) == 1 and untouched,
            f"refused before anything runs: {message}",
        )


def test_overwrite():
    first = Sweep("--param=x=1,2", "--template=d.in", "--", "cat", "d", files={"d.in": "y={x}"})
    for words, message in [
        (["--", "true"], "add --overwrite"),
        (["--overwrite", "--", "no-such-program"], "cannot find"),
        (["--overwrite", "--template=sweep.out/cases/0/d", "--", "true"], "remove the input"),
    ]:
        run = Sweep(*words, folder=first.folder)
        run.check(
            message in run.result.stderr and run.rows == first.rows and run.printed(1) == "y=2",
            f"earlier results stay: {message}",
        )
    (first.out / "cases/0/link").symlink_to(first.folder)
    run = Sweep("--overwrite", "--", "echo", "z=1", folder=first.folder)
    run.check(
        run.column("z") == ["1"]
        and [path.name for path in (run.out / "cases").glob("[0-9]*")] == ["0.out"]
        and (run.folder / "d.in").exists()
        and run.summary["options"]["program"] == ["echo", "z=1"],
        "--overwrite leaves nothing of the earlier cases, and follows no link",
    )
    run = Sweep("--out=.", "--overwrite", "--", "true", files={"cases/mine": "kept"})
    run.check(
        run.status == 2 and (run.folder / "cases/mine").exists(),
        "a folder of the user's named cases is never emptied",
    )


for launched in (0, 2):
    test_values(launched)
    test_order(launched)
    test_braces_and_templates(launched)
test_tables()
test_samples()
test_programs()
test_table_text()
test_refusals()
test_overwrite()
done_testing()
