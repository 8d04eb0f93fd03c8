"""Every release resumes the folders in samples/, which must never be made again.

Each is the --out of a finished run with the words below and --checkpoint-every. A later release
may round or draw differently, so only what was saved is compared exactly.
"""

import shutil

from harness import SOURCE, done_testing, ok, scratch
from problems import run
from running import rows, shown, summary

SAMPLES = SOURCE / "tests/apps/resume/samples/format-1"
SETTINGS = {"cwd": SAMPLES, "env": {"FUNCENTRIC_KERNEL": "portable"}}
WORDS = {
    "parabola": ["--m=5"],
    "sweep": ["--param=x=0,1,2", "--", "sh", "-c", "echo process=$$; exit {x}"],
    "idealpoint": ["votes.csv", "--chains=2", "--iterations=24"],
    "dmc": [
        *["--particles=2", "--scattering-length=0.433", "--walkers=30", "--timestep=0.02"],
        *["--tuning=12", "--warmup=8", "--steps=10"],
    ],
    "shoal": [
        "--bathymetry=shoal.asc",
        "--hump=10.3,60.3,2,6000",
        "--gauges=shoal.csv",
        "--steps=6",
    ],
    "boussinesq": [
        *["--case=hump", "--grid=12x8", "--subdomains=2x1", "--gauges=gauges.csv"],
        *["--output-every=6", "--steps=7"],
    ],
}


def resumed(command, *more):
    out = scratch() / "out"
    shutil.copytree(SAMPLES / command, out, copy_function=shutil.copyfile)
    for folder in [out, *(path for path in out.rglob("*") if path.is_dir())]:
        folder.chmod(0o755)
    name = "boussinesq" if command == "shoal" else command
    result = run(name, [*WORDS[command], *more], out, "--resume", **SETTINGS)
    assert (out / "summary.json").exists(), shown(result)
    return out


def starts_as_saved(command, out, name):
    saved, now = rows(SAMPLES / command / name), rows(out / name)
    ok(saved and now[: len(saved)] == saved, f"{command}: {name} starts as it was saved", now)


def column(path, name):
    return [float(row[name]) for row in rows(path)]


def gap(first, second, name):
    return max(abs(a - b) for a, b in zip(column(first, name), column(second, name), strict=True))


starts_as_saved("parabola", resumed("parabola"), "pairs.csv")
starts_as_saved("sweep", resumed("sweep"), "results.csv")

error = gap(resumed("idealpoint") / "members.csv", SAMPLES / "idealpoint/members.csv", "dim1_mean")
ok(error < 1e-4, "idealpoint: the saved draws give the same means", error)
found = summary(resumed("idealpoint", "--iterations=100"))
ok(found["resumed_iterations"] == 2 * 24, "idealpoint: the saved chains go on", found)

out = resumed("dmc", "--steps=3000")
starts_as_saved("dmc", out, "trace.csv")
# The exact energy. The bound is five times the error bar of such a run, and its bias.
ok(abs(summary(out)["energy"] - 3.3827) < 0.03, "dmc: the saved walkers go on", summary(out))

out, fresh = resumed("boussinesq", "--steps=20"), scratch()
starts_as_saved("boussinesq", out, "gauges.csv")
same_dt = ["--steps=20", f"--dt={summary(out)['dt']}"]
run("boussinesq", [*WORDS["boussinesq"], *same_dt], fresh, **SETTINGS)
error = gap(out / "gauges.csv", fresh / "gauges.csv", "near") / summary(fresh)["max_height"]
ok(error < 1e-3, "boussinesq: the saved waves go on as new ones do", error)

# A grid in degrees with open sides and a shoal: released code went on from the same save to this.
out = resumed("shoal", "--steps=40")
error = gap(out / "gauges.csv", SAMPLES / "shoal/later.csv", "near")
ok(error < 1e-7, "boussinesq: a saved run keeps its plane, its layers and its minimum depth", error)
done_testing()
