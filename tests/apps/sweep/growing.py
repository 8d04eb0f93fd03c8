"""funcentric sweep: a study that is watched, stopped, extended and mended."""

import shutil

import harness
from harness import FUNCENTRIC, SOURCE, done_testing, eventually, ok
from sweeping import Sweep, shell

LOGGING = shell("echo {x} >> ran; echo y={x}; echo s={seed}")


def ran(folder):
    """The cases that have run since the last look."""
    (folder / "ran").touch()
    found = sorted((folder / "ran").read_text().split())
    (folder / "ran").unlink()
    return found


def status(folder, *words):
    return harness.funcentric("status", "sweep.out", *words, cwd=folder)


def test_more_values(ranks):
    first = Sweep("--param=x=0:4:3", *LOGGING)
    ran(first.folder)
    again = {"folder": first.folder, "ranks": ranks}
    run = Sweep("--param=x=0:4:5", "--resume", *LOGGING, **again)
    run.check(
        run.status == 2
        and "--param was 'x=0:4:3' and is now 'x=0:4:5'. --extend" in run.result.stderr,
        "without --extend the change is told in words",
    )
    run = Sweep("--param=x=0:4:5", "--extend", "--dry-run", *LOGGING, **again)
    run.check(
        len(run.result.stdout.splitlines()) == 2 and not ran(run.folder), "--dry-run shows the new"
    )
    run = Sweep("--param=x=0:4:5", "--extend", *LOGGING, **again)
    run.check(
        run.rows[:3] == first.rows
        and run.column("y") == run.column("x") == ["0", "2", "4", "1", "3"]
        and len(set(run.column("s"))) == 5
        and ran(run.folder) == ["1", "3"]
        and "Keeping 3 finished cases, with 2 to run." in run.result.stdout,
        f"{ranks} ranks: kept cases keep their indices and seeds, and only the new ones run",
    )
    fewer = Sweep("--param=x=3,3,9", "--extend", *LOGGING, **again)
    fewer.check(
        fewer.column("index") == ["4", "5", "6"]
        and ran(run.folder) == ["3", "9"]
        and "no longer has 4" in fewer.result.stdout,
        "a repeat is a new case, and a dropped case's index is not used again",
    )
    back = Sweep("--param=x=0:4:5", "--extend", *LOGGING, **again)
    back.check(
        back.rows == run.rows and not ran(run.folder), "dropped cases come back as they were"
    )
    run = Sweep("--param=x=0:4:5", "--extend", "--seed=2", *LOGGING, **again)
    run.check(run.status == 2 and "--seed was 1" in run.result.stderr, "the seed cannot change")


def test_more_samples():
    for design in [], ["--sobol"]:
        words = ["--param=x=0:1", *design, "--extend", *LOGGING]
        first = Sweep("--samples=4", *words)
        ran(first.folder)
        run = Sweep("--samples=8", *words, folder=first.folder)
        added = ran(run.folder)
        later = Sweep("--samples=9", *words, folder=first.folder)
        run.check(
            run.rows[:4] == first.rows
            and later.rows[:8] == run.rows
            and sorted(int(4 * float(x)) for x in added) == [0, 1, 2, 3],
            f"more samples leave the earlier ones, and are spread evenly, with {design}",
        )


def test_mended_deck():
    words = ["--table=t.csv", "--template=d.in", "--", "sh", "d"]
    first = Sweep(*words, files={"t.csv": "x\n0\n1", "d.in": "echo v=old; exit {x}"})
    mended = {"files": {"t.csv": "x\n2\n0\n1", "d.in": "echo v=new # {x}"}, "folder": first.folder}
    for flag in "--extend", "--retry-failed":
        run = Sweep(flag, *words, **mended)
        said = "rows was 2 and is now 3; the deck's d has changed. --extend --retry-failed"
        run.check(run.status == 2 and said in run.result.stderr, f"{flag} alone takes no new deck")
    run = Sweep("--extend", "--retry-failed", *words, **mended)
    attempts = sorted(
        (row["index"], row["attempt"], row["status"]) for row in run.table("attempts.csv")
    )
    run.check(
        run.column("v") == ["old", "new", "new"]
        and attempts == [("0", "1", "ok"), ("1", "1", "exit 1"), ("1", "2", "ok"), ("2", "1", "ok")]
        and b"v=old" in (journal := (run.out / "checkpoint/cases.log").read_bytes())
        and journal.count(b"v=") == 3,
        "a mended deck runs what failed and what is new, and the journal drops the failure",
    )


def test_damage():
    first = Sweep("--param=x=1:6:6", *LOGGING)
    ran(first.folder)
    journal = first.out / "checkpoint/cases.log"
    journal.write_bytes(journal.read_bytes().replace(b"y=3", b"y=7")[:-9])
    run = Sweep("--param=x=1:6:6", "--resume", *LOGGING, folder=first.folder)
    run.check(
        ran(run.folder) == ["3"] and all(run.column(n) == first.column(n) for n in "ys"),
        "a damaged record costs its own case alone",
    )


def test_first_format():
    folder = harness.scratch()
    sample = SOURCE / "tests/apps/resume/samples/format-1/sweep"
    shutil.copytree(sample, folder / "sweep.out", copy_function=shutil.copyfile)
    for path in [folder / "sweep.out", *(folder / "sweep.out").rglob("*/")]:
        path.chmod(0o755)
    (folder / "sweep.out/summary.json").write_text("{}")
    program = ["--", "sh", "-c", "echo process=$$; exit {x}"]
    saved = Sweep("--param=x=0,1,2,3", "--extend", *program, folder=folder)
    Sweep("--param=x=0,1,2", "--resume", *program, folder=folder, ranks=2)
    run = Sweep("--param=x=0,1,2,3", "--extend", *program, folder=folder)
    run.check(
        "once with --resume" in saved.result.stderr
        and run.rows[:3] == saved.rows
        and len(run.rows) == 4,
        "a folder of format 1 can be extended once it has been resumed",
    )


def test_watching(*options):
    folder = harness.scratch()
    script = "echo y={x}; case {x} in bad) echo no licence >&2; exit 3;; slow) sleep 60;; esac"
    words = ["--param=x=good,bad,slow", "--quiet", *options, *shell(script)]
    process = harness.start([FUNCENTRIC, "sweep", *words], cwd=folder)
    wanted = [
        "is running on",
        "1 succeeded, 1 failed and 1 have not",
        "Case 2 has been running on",
        " left.",
    ]
    seen = eventually(lambda: all(text in status(folder).stdout for text in wanted))
    rows = status(folder, "--csv").stdout
    ok(
        seen and [row.split(",")[-1] for row in rows.split("\n")] == ["y", "good", "bad", ""],
        f"status of a running sweep with {options}",
        status(folder),
    )
    process.terminate()
    result = harness.finish(process)
    ok("(exit 3): no licence; see" in result.stderr, "the first failure is shown at once", result)
    if not options:
        ok(
            (folder / "sweep.out/results.partial.csv").read_text() == rows
            and not (folder / "sweep.out/results.csv").exists()
            and "has stopped: stopped after 2 of 3" in status(folder).stdout,
            "a stopped study leaves its finished rows under another name",
            result,
        )
        run = Sweep("--resume", "--timeout=0.1", *words, folder=folder)
        run.check(
            not (run.out / "results.partial.csv").exists()
            and "has finished" in status(folder).stdout
            and "failed: 2" in status(folder).stdout,
            "and they go when it ends",
        )


def test_other_commands():
    out = harness.scratch()
    ok(harness.funcentric("status", out).returncode == 2, "status refuses a folder with no run")
    process = harness.start([FUNCENTRIC, "dmc", "--steps=1e6", "--quiet", f"--out={out}"])
    seen = eventually(lambda: "% done after" in harness.funcentric("status", out).stdout)
    process.kill()
    harness.finish(process)
    result = harness.funcentric("status", out)
    ok(
        seen and "dmc run" in result.stdout and "it was killed" in result.stdout,
        "status of dmc, running and killed",
        result,
    )


test_more_values(0)
test_more_values(2)
test_more_samples()
test_mended_deck()
test_damage()
test_first_format()
test_watching()
test_watching("--no-checkpoint")
test_other_commands()
done_testing()
