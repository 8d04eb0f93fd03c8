"""Each command's pictures and report, with names that mean something to HTML or gnuplot."""

import base64
import csv
import os
import random
import shutil
from html.parser import HTMLParser
from xml.etree import ElementTree

import harness
from harness import ok
from looking import block, pictured, rows, summary

NAMES = [
    '<b>A</b> &amp; "B"',
    "'''a''''; exit #",
    "`echo ran`",
    "@width x_1^2 {/:B}",
    "50%s %n \\n \\",
    "two\nlines",
    "&#x0; ]]>",
    "=1+1",
    "Ærø 東京",
]
AWKWARD = '<i>it\'s "a" `file`' + os.fsdecode(b"\xff\xed\xa0\x80")


def as_drawn(name):
    return name.replace("'", "’").replace("\n", " ")


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.sources, self.text = set(), [], ""
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.sources += [value for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def texts(picture):
    """Every label of an SVG file, which must be well formed."""
    labels = ElementTree.parse(picture).iterfind(".//{*}text")
    return {"".join(label.itertext()).strip().replace("\u2060", "") for label in labels}


def check_report(out, pictures):
    command, page = summary(out)["command"], Page(out / "report.html")
    embedded = [base64.b64decode(source.split(";base64,")[1]) for source in page.sources]
    ok(
        embedded == [(out / name).read_bytes() for name in pictures]
        and {"report.html", *pictures} <= set(summary(out)["files"])
        and not page.tags & {"script", "link", "b", "i"},
        f"{command}: the report holds {', '.join(pictures)} and needs nothing else",
    )
    return page


def check_names(picture, names):
    missing = {as_drawn(name) for name in names} - texts(picture)
    ok(not missing, f"{picture.name} shows its labels as they are", missing)


def table(name, lines):
    path = harness.scratch() / name
    with open(path, "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(lines)
    return path


def check_idealpoint():
    choose = random.Random(1).choice
    votes = table(
        AWKWARD,
        [["name", "party", *(f"V{vote}" for vote in range(20))]]
        + [
            [name, NAMES[i % 3], *(choose("YN") for _ in range(20))] for i, name in enumerate(NAMES)
        ],
    )
    out, _ = pictured("idealpoint", votes, "--iterations=60", "--dims=2")
    page = check_report(out, ["members.svg", "plane.svg", "chains.svg"])
    ok('<i>it\'s "a" `file`\ufffd\ufffd' in page.text, "the input's name is plain text", page.text)
    check_names(out / "members.svg", NAMES)
    check_names(out / "plane.svg", ["party", *NAMES[:3]])
    names = [row["name"] for row in rows(out / "members.csv")]
    guarded = [f"'{name}" if name[0] in "=@" else name for name in NAMES]
    ok(names == guarded, "members.csv has the names", names)

    drawn = (out / "members.svg").read_bytes()
    (out / "members.svg").unlink()
    results = [
        harness.run(["gnuplot", "-d", *words, "members.gp"], cwd=out)
        for words in ([], ["-e", "format='pdf'"])
    ]
    ok(
        (out / "members.svg").read_bytes() == drawn
        and (out / "members.pdf").read_bytes().startswith(b"%PDF")
        and not any(result.returncode for result in results),
        "a script run by hand draws the same picture, or a PDF",
        results,
    )


def check_dmc():
    out, _ = pictured("dmc", "--walkers=10", "--steps=50", "--timestep=0.1,0.05")
    check_report(out, ["trace.svg", "reblocking.svg", "timesteps.svg", "density.svg"])
    check_names(out / "trace.svg", ["Energy (ħω)", "Time step 0.05"])


def check_boussinesq():
    bed = harness.scratch() / "bed.asc"
    sea, shore = "-10 " * 30 + "\n", "-10 " * 25 + "5 " * 5 + "\n"
    header = "ncols 30\nnrows 20\nxllcorner 1000\nyllcorner 1000\ncellsize 100\n"
    bed.write_text(header + shore * 2 + sea * 18)
    places = [[name, 1500, 1150 + 200 * i] for i, name in enumerate(NAMES)]
    gauges = table("gauges.csv", [["name", "x", "y"], *places])
    out, _ = pictured(
        "boussinesq",
        "--bathymetry",
        bed,
        "--gauges",
        gauges,
        "--hump=2000,2000,0.1,300",
        "--steps=4",
    )
    check_report(out, ["heights.svg", "arrival.svg", "waves.gif", "gauges.svg"])
    check_names(out / "heights.svg", [*NAMES, "x (m)", "Highest surface (m)"])
    check_names(out / "gauges.svg", NAMES)
    land = block(out / "heights.gp", "land")
    ok(
        land == [[3750, 2850, 250, 50], [3750, 2950, 250, 50]],
        "the land lies in the north-east",
        land,
    )
    frames = (out / "waves.gif").read_bytes().count(b"\x21\xf9\x04")
    ok(frames >= 5, "the animation has a frame for each surface", frames)
    last = [float(value) for value in list(rows(out / "gauges.csv")[-1].values())[:2]]
    drawn = block(out / "gauges.gp", "curve0")[-1]
    ok([f"{x:.6g}" for x in drawn] == [f"{x:.6g}" for x in last], "a gauge has its record", drawn)

    out, _ = pictured("boussinesq", "--case=composite-beach", "--steps=2")
    check_report(out, ["heights.svg", "waves.gif", "gauges.svg"])


def check_sweep():
    labels = table("cases.csv", [["label"], *([name] for name in NAMES[:5])])
    program = ["sh", "-c", 'test $0 != 4 && echo "note=$1" && echo y=$(($0 * $0))', "{x}", "text"]
    out, _ = pictured(
        "sweep", "--table", labels, "--param=x=1,2,3,4,5,6,7,8,9", "--", *program, status=1
    )
    check_report(out, ["outputs.svg"])
    check_names(out / "outputs.svg", ["label", "x", "y", *NAMES[:5]])
    cases = block(out / "outputs.gp", "cases")
    ok(
        len(cases) == 40 and all(y == x * x for _, _, x, y in cases),
        "each case that succeeded has its output beside its parameters",
        cases,
    )


if shutil.which("gnuplot"):
    check_idealpoint()
    check_dmc()
    check_boussinesq()
    check_sweep()
else:
    harness.skip("drawing", "gnuplot is not installed")
harness.done_testing()
