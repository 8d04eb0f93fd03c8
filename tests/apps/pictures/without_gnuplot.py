"""The scripts hold the run's numbers, and a run needs no working gnuplot."""

import math
import os

import harness
from harness import ok
from looking import block, contents, pictured, rows, summary

DMC = ["dmc", "--particles=2", "--scattering-length=0.4", "--walkers=30", "--steps=3000"]
TABLES = ["density.csv", "trace.csv"]
SCRIPTS = ["density.gp", "reblocking.gp", "trace.gp"]


def with_gnuplot(body):
    """An environment whose gnuplot is this shell script."""
    program = harness.scratch() / "gnuplot"
    program.write_text(f"#!/bin/sh\n{body}\n")
    program.chmod(0o755)
    return {"PATH": f"{program.parent}:{os.environ['PATH']}"}


def without_gnuplot():
    """An environment with every program but gnuplot, since MPI looks for its own."""
    folder = harness.scratch()
    for place in os.environ["PATH"].split(":"):
        for name in ["orted", "prte", "prted", "ssh"]:
            if os.path.exists(f"{place}/{name}") and not (folder / name).exists():
                (folder / name).symlink_to(f"{place}/{name}")
    return {"PATH": str(folder)}


def holds(out, names):
    return (
        sorted(summary(out)["files"])
        == sorted(names)
        == sorted(set(contents(out)) - {"summary.json"})
    )


def check_switches(drawn):
    for name, words, env in [
        ("--no-pictures", ["--no-pictures"], None),
        ("FUNCENTRIC_PICTURES=0", [], {"FUNCENTRIC_PICTURES": "0"}),
    ]:
        out, _ = pictured(*DMC, *words, env=env)
        same = all(contents(out)[table] == contents(drawn)[table] for table in TABLES)
        ok(holds(out, TABLES) and same, f"{name} leaves the same tables and nothing else")


def check_failures():
    seen = harness.scratch() / "environment"
    failing = with_gnuplot(f"env >{seen}; echo half >trace.svg; sleep 0.9; exit 3")
    out, printed = pictured(*DMC, env=failing, ranks=2)
    ok(
        holds(out, TABLES + SCRIPTS) and "trace.svg: gnuplot ended with status 3" in printed,
        "a failing gnuplot is a note, and what it half wrote is gone",
        printed,
    )
    names = [line.split("=")[0] for line in seen.read_text().splitlines()]
    launchers = [name for name in names if name.startswith(("OMPI_", "PMIX_", "PMI_"))]
    ok("PATH" in names and not launchers, "gnuplot gets no variable of mpirun's", names)
    found = summary(out)
    ok(found["seconds"] - found["compute_seconds"] > 0.9, "drawing is not computing", found)
    out, printed = pictured(*DMC, env=with_gnuplot("exit 0"))
    ok(holds(out, TABLES + SCRIPTS) and "Left out" in printed, "so is one that draws nothing")


def check_dmc(out):
    energies = [float(r["energy"]) for r in rows(out / "trace.csv") if r["phase"] != "tuning"]
    drawn = [energy for _, energy in block(out / "trace.gp", "curve0")]
    ok(
        len(drawn) <= 1400 < len(energies)
        and (min(drawn), max(drawn)) == (min(energies), max(energies)),
        "a long trace is thinned and keeps its extremes",
    )
    curve = block(out / "reblocking.gp", "curve0")
    sampled = energies[-3000:]
    mean = sum(sampled) / 3000
    naive = math.sqrt(sum((energy - mean) ** 2 for energy in sampled) / 3000 / 2999)
    ok(
        [length for length, _ in curve] == [2**k for k in range(10)]
        and math.isclose(curve[0][1], naive, rel_tol=0.1),  # the steps' weights differ a little
        "the reblocking curve starts at the error of independent steps",
        f"{curve} {naive}",
    )


def check_members(env):
    out, _ = pictured("idealpoint", "--simulate=1500x12", "--iterations=12", env=env)
    means = sorted(float(row["dim1_mean"]) for row in rows(out / "members.csv"))
    drawn = block(out / "members.gp", "members")
    ok(
        len(drawn) == 1000
        and (drawn[0][0], drawn[-1][0]) == (1, len(means))
        and all(abs(row[2] - means[int(row[0]) - 1]) < 1e-4 for row in drawn),
        "a large chamber is thinned, and each rank has its member's mean",
    )


def check_map(env):
    out, _ = pictured("boussinesq", "--case=hump", "--grid=600x500", "--steps=1", env=env)
    drawn = [row[1:] for row in block(out / "heights.gp", "map")[1:]]
    ok(
        len(drawn) * len(drawn[0]) <= 160000
        and math.isclose(max(map(max, drawn)), summary(out)["max_height"], rel_tol=5e-3),
        "a large map is thinned and keeps its crest",
    )


bare = without_gnuplot()
folder, notes = pictured(*DMC, env=bare)
ok(
    holds(folder, TABLES + SCRIPTS) and notes.count("gnuplot is not installed") == 1,
    "without gnuplot there are the scripts and one note",
    notes,
)
check_switches(folder)
check_failures()
check_dmc(folder)
check_members(bare)
check_map(bare)
harness.done_testing()
