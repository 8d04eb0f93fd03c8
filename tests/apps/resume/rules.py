"""What --resume extends, what it refuses, and what is never thrown away."""

import shutil

from harness import done_testing, ok, scratch
from problems import OFTEN, differences, problem, run, unbroken
from running import rows, shown, summary


def everything(out):
    return {path: path.read_bytes() for path in out.rglob("*") if path.is_file()}


def refused(command, words, out, *options, message, **settings):
    before = everything(out)
    result = run(command, words, out, *options, **settings)
    ok(
        result.returncode == 2 and message in result.stderr and everything(out) == before,
        f"{command}: refused, and nothing changed: {message}",
        shown(result),
    )


def test_extension(command, words, short, long, kept):
    """`kept` are defaults that follow the length, which an unbroken run must be given."""
    out = scratch()
    run(command, [*words, short], out, "--resume", OFTEN)
    first = summary(out)["options"]
    result = run(command, [*words, long], out, "--resume", OFTEN, "--quiet", "--workers=2")
    given = [f"--{name}={first[name.replace('-', '_')]}" for name in kept]
    expected = unbroken(command, [*words, long, *given])
    ok(not differences(out, expected), f"{command}: {long} extends {short}", shown(result))
    result = run(command, [*words, long], out, "--resume")
    ok(
        result.returncode == 0 and not differences(out, expected),
        f"{command}: a finished run gives its results again",
        shown(result),
    )
    refused(command, [*words, short], out, "--resume", message="can extend but not cut")
    return out


def test_idealpoint():
    votes = scratch() / "votes.csv"
    votes.write_text("name,v1,v2,v3\nA,1,1,0\nB,1,0,0\nC,0,0,1\nD,0,1,1\n")
    words = [votes, "--chains=2"]
    out = test_extension(
        "idealpoint", words, "--iterations=60", "--iterations=1500", ["burnin", "thin"]
    )
    ok(summary(out)["resumed_iterations"] == 2 * 60, "the chains went on from their ends")
    words.append("--iterations=1500")
    for option, message in [
        ("--seed=2", "--seed was 1 and is now 2"),
        ("--burnin=11", "--burnin was 10 and is now 11"),
    ]:
        refused("idealpoint", words, out, "--resume", option, message=message)
    if summary(out)["kernel"] != "portable":
        env = {"FUNCENTRIC_KERNEL": "portable"}
        refused("idealpoint", words, out, "--resume", env=env, message="is now portable")
    votes.write_text(votes.read_text().replace("D,0,1", "D,0,0"))
    refused("idealpoint", words, out, "--resume", message="the input's fingerprint was")
    refused("dmc", [], out, "--resume", message="holds a run of idealpoint")


def test_boussinesq():
    words = [word for word in problem("boussinesq", 1) if not word.startswith("--steps")]
    out = test_extension(
        "boussinesq", words, "--steps=65", "--duration=1500", ["dt", "output-every"]
    )
    words.append("--duration=1500")
    refused("boussinesq", words, out, "--resume", "--alpha=0.5", message="1 and is now 0.5")
    spool = out / "checkpoint/spool"
    whole = spool.read_bytes()
    for damaged in whole[:-1], whole[:999] + bytes([whole[999] ^ 1]) + whole[1000:]:
        spool.write_bytes(damaged)
        result = run("boussinesq", words, out, "--resume")
        ok(result.returncode == 2 and "spool is damaged" in result.stderr, "damage", shown(result))


def test_unfinished_run():
    words, out = problem("dmc", 1), scratch()
    run("dmc", words, out, "--max-time=1e-6")
    for command, options in ("dmc", words), ("parabola", ["--no-checkpoint"]):
        refused(command, options, out, message="holds an unfinished run of dmc")
    refused("dmc", [*words, "--lambda=2"], out, "--resume", "--overwrite", message="--lambda was")
    refused("dmc", [*words, "--blocks=999"], out, "--overwrite", message="more than --walkers")
    refused("dmc", words, out, "--max-time=1", "--no-checkpoint", message="not both")
    (out / "checkpoint/run.json").write_text("{")
    refused("dmc", words, out, "--resume", message="run.json cannot be read")
    result = run("parabola", [], out, "--overwrite", "--no-checkpoint")
    ok(not (out / "checkpoint").exists(), "--overwrite gives the run up", shown(result))
    refused("parabola", [], out, "--resume", message="already holds pairs.csv")
    (out / "checkpoint").mkdir()
    (out / "checkpoint/weights").write_text("mine")
    refused("parabola", [], out, "--overwrite", message="was not made by funcentric")


def test_retry_failed():
    folder, out = scratch(), scratch()
    (folder / "1").touch()
    words = ["--param=x=1,2", "--", "sh", "-c", "echo {x} >>log; echo y={x}; test -e {x}"]
    statuses = []
    for option in "--resume", "--resume", "--retry-failed":
        statuses.append(run("sweep", words, out, option, cwd=folder).returncode)
        (folder / "2").touch()
    ok(
        statuses == [1, 1, 0]
        and (folder / "log").read_text().split() == ["1", "2", "2"]
        and [row["status"] for row in rows(out / "results.csv")] == ["ok", "ok"]
        and (out / "cases/0.out").exists(),
        "only --retry-failed runs a failed case again, and nothing runs a good one again",
        statuses,
    )
    refused("sweep", ["--param=x=1,3", *words[1:]], out, "--resume", message="--param was")
    shutil.rmtree(out / "checkpoint")
    refused("sweep", words, out, "--resume", message="add --overwrite")


test_idealpoint()
test_extension("dmc", problem("dmc", 1)[:-1], "--steps=30", "--steps=70", [])
test_boussinesq()
test_unfinished_run()
test_retry_failed()
done_testing()
