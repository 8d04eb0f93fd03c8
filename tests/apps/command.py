"""What every run shares: usage, the results folder, ranks, progress, and `info`."""

import fcntl
import json
import os
import pty
import re
import resource
import subprocess

import harness
from harness import FUNCENTRIC, funcentric, ok, scratch
from running import SHOW_STATUS, contents, refuses, shown, succeeds, summary

SMALL = ["parabola", "--m", 4]


def test_help():
    version = funcentric("--version").stdout
    ok(re.fullmatch(r"funcentric \d+\.\d+\.\d+\n", version), "--version", version)
    commands = re.findall(r"^  (\w+) ", funcentric("--help").stdout, re.M)
    ok({"info", "parabola", "idealpoint"} <= set(commands), "--help lists the commands", commands)
    man_page = (harness.SOURCE / "doc/funcentric.1").read_text().replace("\\-", "-")
    manual = "".join(page.read_text() for page in (harness.SOURCE / "doc").glob("*.md"))
    for command in commands:
        text = funcentric(command, "--help").stdout
        flags = re.findall(r"^  (--[\w-]+)", text, re.M)
        missing = [
            flag
            for flag in flags
            if not all(re.search(flag + r"(?![\w-])", page) for page in (man_page, manual))
        ]
        ok(
            {"run": "--ranks", "status": "--csv"}.get(command, "--seed") in flags and not missing,
            f"the options of {command} are documented",
            missing,
        )
        ok(max(map(len, text.splitlines())) <= 80, f"the help of {command} fits", text)


def test_usage():
    refuses([], "name a command")
    refuses(["parabol"], "unknown command 'parabol'")
    refuses(["--seed", 2, "parabola"], "a command must come before '--seed'")
    for words, message in [
        (["--len", 3], "unknown option '--len'"),
        (["-m", 3], "unknown option '-m'"),
        (["extra"], "unexpected argument 'extra'"),
        (["--m"], "--m needs a value"),
        (["--out", "--quiet"], "--out needs a value: --out DIR"),
        (["--out="], "--out needs a value, not ''"),
        (["--quiet=no"], "--quiet takes no value"),
        (["--m", 0], "--m needs a whole number from 1 to 1000000000, not '0'"),
        (["--m", "2.5"], "not '2.5'"),
        (["--m", "10.000"], "not '10.000'"),
        (["--m", "3x"], "not '3x'"),
        (["--seed", -1], "--seed needs a whole number of at least 0"),
        (["--seed", 2**63], "--seed needs a whole number below 2^63"),
        (["--workers", 0], "--workers needs a whole number of at least 1"),
        (["--length", "nan"], "not 'nan'"),
        (["--length", "1,5"], "not '1,5'"),
        (["--m", "1e9"], "GB of memory"),
    ]:
        refuses(["parabola", *words], message)
    refuses(SMALL, "STARPU_SCHED", env={"STARPU_SCHED": "none-such"})


def test_summary():
    folder = scratch()
    words = ["--m=1e1", "--length", 2.5, "--seed", 2**63 - 1, "--workers", 1, "--cpu-only"]
    succeeds("a run with no --out", "parabola", *words, cwd=folder)
    out = folder / "parabola.out"
    ok(set(os.listdir(out)) == {"pairs.csv", "summary.json", "checkpoint"}, "it leaves only these")
    found = summary(out)
    expected = {"m": 10, "n": 50, "length": 2.5, "seed": 2**63 - 1, "out": "parabola.out"}
    ok(expected.items() <= found["options"].items(), "the summary has the options", found)
    ok(
        (found["command"], found["seed"], found["files"]) == ("parabola", 2**63 - 1, ["pairs.csv"])
        and found["tasks_cpu"] > 0 == found["tasks_opencl"]
        and 0 < found["compute_seconds"] < found["seconds"]
        and all(found[key] for key in ("version", "scheduler", "kernel")),
        "the summary describes the run",
        found,
    )
    odd = folder / "a" / os.fsdecode(b"caf\xe9")
    succeeds("--out may be nested and need not be UTF-8", *SMALL, "--out", f"{odd}/")
    ok(summary(odd)["options"]["out"].endswith("caf?/"), "the summary is still JSON")


def limit_file_size():
    """Writes then fail as on a full disk."""
    resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))


def test_closed_pipe():
    out = scratch()
    process = harness.start(
        [FUNCENTRIC, "idealpoint", "--simulate", "9x20", "--iterations", 60, "--out", out]
    )
    process.stdout.close()
    status = process.wait(timeout=60)
    ok(status == 0 and (out / "summary.json").exists(), "a run outlives its reader", status)


def test_results_folder():
    out = scratch()
    (out / "notes.txt").write_text("mine")
    simulate = ["idealpoint", "--simulate", "30x40", "--iterations", 600, "--out", out]
    succeeds("a folder with other files can be used", *simulate)
    before = contents(out)

    # It would take hours if the folder were not looked at first.
    endless = ["parabola", "--n", "1e11", "--out"]
    refuses([*endless, out], "add --overwrite", timeout=20)
    refuses([*endless, out / "notes.txt"], "Not a directory", timeout=20)
    refuses([*endless, "/proc"], "cannot write in the --out folder /proc", timeout=20)
    refuses(
        ["idealpoint", out / "votes.csv", "--out", out, "--overwrite"], "would replace the input"
    )
    held = os.open(out, os.O_RDONLY)
    fcntl.flock(held, fcntl.LOCK_EX)
    refuses([*endless, out, "--overwrite"], "another run is writing", timeout=20)
    os.close(held)

    for words, name in [(["parabola", "--out", out], "pairs.csv"), (simulate, "draws.nc")]:
        result = funcentric(*words, "--overwrite", "--no-checkpoint", preexec_fn=limit_file_size)
        ok(
            result.returncode == 1 and re.search(f"cannot write .*{name}", result.stderr),
            f"no room for {name} gives status 1",
            shown(result),
        )
    ok(contents(out) == before, "the earlier results outlive all of these")

    listed = summary(out)
    outside = scratch() / "outside.txt"
    outside.write_text("mine")
    listed["files"] += [str(outside), os.path.relpath(outside, out)]
    (out / "summary.json").write_text(json.dumps(listed))
    (out / ".funcentric-partial").mkdir()
    (out / ".funcentric-partial" / "votes.csv").write_text("left by a killed run")
    succeeds("--overwrite", *SMALL, "--out", out, "--overwrite")
    ok(
        set(os.listdir(out)) == {"notes.txt", "pairs.csv", "summary.json", "checkpoint"}
        and outside.exists(),
        "it removes the other command's results and nothing else",
        os.listdir(out),
    )


def test_ranks():
    occupied = scratch()
    (occupied / "pairs.csv").touch()
    for words, message in [
        (["parabola", "--m", "x"], "--m needs"),
        (["parabola", "--out", occupied], "already holds pairs.csv"),
        (["idealpoint", "absent.csv"], "absent.csv"),
    ]:
        result = harness.run([*SHOW_STATUS, FUNCENTRIC, *words], ranks=3, cwd=scratch())
        ok(
            result.stdout.split() == ["status=2"] * 3 and result.stderr.count(message) == 1,
            f"said once, with status 2 on each of 3 ranks: {message}",
            shown(result),
        )
    result = funcentric("parabola", "--help", ranks=2)
    ok(result.returncode == 0 and result.stdout.count("Usage") == 1, "one help", shown(result))


def test_info():
    folder = scratch()
    result = succeeds(
        "info", "info", "--workers", 1, ranks=2, cwd=folder, env={"STARPU_SCHED": "eager"}
    )
    for line in [
        "hosts: +1",
        "ranks: +2",
        "workers: +2",
        r"  rank 1 on \S+: 1 worker on cores? \d.*; devices: .+",
        "scheduler: eager",
        "  STARPU_SCHED may name: .+",
        "kernel: +(avx2|portable)",
    ]:
        ok(len(re.findall(f"^{line}$", result.stdout, re.M)) == 1, f"info: {line}", result.stdout)
    ok(not any(folder.iterdir()), "info writes no files")


def test_advice():
    many_cores = {"HWLOC_SYNTHETIC": "pack:1 core:512 pu:1"}
    result = funcentric("info", env=many_cores)
    ok(result.stdout.count("mpirun") == 1, "info says how to use idle cores", shown(result))
    for words, times in [([], 1), (["--quiet"], 0)]:
        result = funcentric(*SMALL, *words, env=many_cores, cwd=scratch())
        ok(
            result.returncode == 0 and result.stderr.count("mpirun") == times,
            f"a run with {words} says it {times} times",
            shown(result),
        )


def test_bar(launcher):
    """Reads the terminal until the bar appears, then ends a run that would be long."""
    ours, theirs = pty.openpty()
    command = [*launcher, FUNCENTRIC, "parabola", "--m", 2000, "--n", 100_000, "--out", scratch()]
    process = subprocess.Popen(
        ["timeout", "20", *map(str, command)],
        env={**os.environ, **harness.LOCAL_MPI},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=theirs,
    )
    os.close(theirs)
    bar, seen = re.compile(rb"\rparabola \[[#.]+\] +\d+%, .* left"), b""
    with open(ours, "rb", buffering=0) as terminal:
        try:
            while not bar.search(seen) and (more := terminal.read(4096)):
                seen += more
        except OSError:
            pass  # the run has ended and closed the terminal
        process.terminate()
        process.wait()
    ok(bar.search(seen), f"a terminal shows a bar{' under mpirun' if launcher else ''}", seen)


test_help()
test_usage()
test_summary()
test_closed_pipe()
test_results_folder()
test_ranks()
test_info()
test_advice()
test_bar([])
test_bar([harness.MPIRUN, "--oversubscribe", "-np", 2])
harness.done_testing()
