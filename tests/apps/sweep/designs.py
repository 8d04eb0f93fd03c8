"""funcentric sweep: scales, Sobol's sequence, and slips in ranges and tables."""

import importlib.util
import math
from collections import Counter
from statistics import NormalDist

from harness import done_testing, ok, skip
from sweeping import Sweep, check_refusal


def points(*words, names=("x",)):
    run = Sweep("--dry-run", *words, "--", "echo", *(f"{{{name}}}" for name in names))
    return [line.split()[1:] for line in run.result.stdout.splitlines()]


def test_grids():
    for definition, expected in [
        ("x:log=1e-3:100:6", "0.001 0.01 0.1 1 10 100"),
        ("x:log=-2:-16:4", "-2 -4 -8 -16"),
        ("x:int=3:-1", "3 2 1 0 -1"),
        ("x:int=0:10:4", "0 3 7 10"),
        ("x:normal=5:2:1", "5"),
    ]:
        got = [row[0] for row in points(f"--param={definition}")]
        ok(got == expected.split(), f"{definition} gives {expected}", got)
    got = [float(row[0]) for row in points("--param=x:normal=0:1:2000")]
    error = max(abs(x - NormalDist().inv_cdf((i + 0.5) / 2000)) for i, x in enumerate(got))
    ok(len(got) == 2000 and error < 1e-10, "normal quantiles are Python's", error)


def test_strata():
    normal = NormalDist(1, 0.5)
    shares = {
        "a:log=1:1e4": lambda x: math.log10(x) / 4,
        "b:normal=1:0.5": normal.cdf,
        "c:lognormal=1:0.5": lambda x: normal.cdf(math.log(x)),
    }
    for design in [], ["--sobol"]:
        words = [f"--param={each}" for each in [*shares, "d:int=1:4"]]
        *columns, whole = zip(*points("--samples=64", *design, *words, names="abcd"), strict=True)
        strata = [
            sorted(int(64 * share(float(x))) for x in column)
            for column, share in zip(columns, shares.values(), strict=True)
        ]
        ok(
            strata == [list(range(64))] * 3 and Counter(whole) == dict.fromkeys("1234", 16),
            f"every scale has a sample in each stratum, with {design}",
        )


def test_sobol():
    if not importlib.util.find_spec("scipy"):
        return skip("Sobol's sequence", "no SciPy")
    import numpy
    from scipy.stats import qmc

    names = [f"x{i}" for i in range(53)]
    got = points("--samples=1024", "--sobol", *(f"--param={n}=0:1" for n in names), names=names)
    bits = (numpy.array(got, float) * 2**30).astype(int)
    theirs = qmc.Sobol(53, scramble=False).random(1024) * 2**30
    ok(((bits ^ bits[0]) == theirs).all(), "without its shift the sequence is SciPy's")


def test_slips():
    for definition, message in [
        ("x:log=0:1:3", "cannot be 0"),
        ("x:int=1:3:5", "only 3 whole numbers"),
        ("x:normal=1:0:3", "above 0"),
        ("x:cubic=1:2:3", "the scales are"),
        ("x:log=1,2", "joined by colons"),
    ]:
        check_refusal([f"--param={definition}", "--", "true"], message)
    check_refusal(["--sobol", "--", "true"], "--sobol needs --samples")
    table = ["--table=t.csv", "--", "echo", "got={v}"]
    check_refusal(table, 't.csv:3: the mark in "2.000"', files={"t.csv": "w;v\n0,5;1\n1,25;2.000"})
    for content, words, expected, warning in [
        ("v,w\n1,a\n−3e−2,b", table, ["1", "-3e-2"], "Unicode minus signs of 'v'"),
        ("w,v\na,1\nb,2\nTotal,3", table, ["1", "2", "3"], "t.csv:4: the row 'Total'"),
        ('v\n"a" b\nc,"d', ["--delimiter=none", *table], ['"a" b', 'c,"d'], ""),
        ("", ["--param=v=0:0.1:1", *table[1:]], ["0"], "not FROM:STEP:TO"),
    ]:
        run = Sweep(*words, files={"t.csv": content})
        told = warning in run.result.stderr if warning else not run.result.stderr
        run.check(run.column("got") == expected and told, f"{expected}, and {warning or 'no word'}")


test_grids()
test_strata()
test_sobol()
test_slips()
done_testing()
