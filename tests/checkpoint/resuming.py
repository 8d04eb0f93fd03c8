"""Each pattern stops, resumes on other ranks, extends, and refuses what it should."""

import fcntl
import resource
import shutil
import signal

from harness import SOURCE, done_testing, ok, scratch
from patterns import PATTERNS, solve

LENGTH, STOP_AT = 20, 7
SYSTEM, REFUSED, STOPPED = "4", "8", "9"
EVERY_STEP = {"SAVE_EVERY": "1e-9"}


def tiny_disk():
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1500, 1500))


for pattern in PATTERNS:
    whole, longer = solve(pattern, LENGTH), solve(pattern, LENGTH + 5)
    folder = scratch() / "new" / "folder"
    first = solve(pattern, LENGTH, folder, STOP_AT, ranks=3, env={"FUNCENTRIC_BALANCE": "shuffle"})
    ok(first.status == STOPPED and "saved" in first.error, f"{pattern}: one rank stops all", first)

    other = solve(pattern, LENGTH, folder, env={"PROBLEM": "mass=2"})
    ok(
        other.status == REFUSED and "mass was not given and is now 2" in other.error,
        f"{pattern}: a different problem is refused with what differs",
        other,
    )

    # In the stepping patterns every rank counts each step.
    done = first.work if pattern == "sweep" else first.work // 3
    rest = solve(pattern, LENGTH, folder, ranks=2, env=EVERY_STEP)
    ok(
        whole.digest and rest.digest == whole.digest,
        f"{pattern}: 2 ranks resume what 3 saved, with the same bits",
        (whole, rest),
    )
    ok(
        0 < done == whole.work - (rest.work if pattern == "sweep" else rest.work // 2),
        f"{pattern}: no work is repeated",
        (whole, first, rest),
    )

    more = solve(pattern, LENGTH + 5, folder, env=EVERY_STEP)
    ok(
        more.digest == longer.digest and more.work == longer.work - whole.work,
        f"{pattern}: a finished run is extended",
        (longer, more),
    )
    if pattern != "schwarz":
        less = solve(pattern, LENGTH, folder)
        ok(less.status == REFUSED and "more than" in less.error, f"{pattern}: not shortened", less)
    again = solve(pattern, LENGTH, folder, env={"RESTART": "1"})
    ok((again.digest, again.work) == (whole.digest, whole.work), f"{pattern}: restart", again)

    sample = scratch() / "sample"
    shutil.copytree(SOURCE / f"tests/checkpoint/samples/format-1/{pattern}", sample)
    for path in [sample, *sample.iterdir()]:
        path.chmod(0o700)
    old = solve(pattern, LENGTH, sample)
    ok(
        old.digest == whole.digest and 0 < old.work < whole.work,
        f"{pattern}: the sample of format 1 resumes",
        old,
    )

wrong = solve("sweep", LENGTH, folder)
ok("pattern was time loop and is now sweep" in wrong.error, "another pattern is refused", wrong)

with open(folder / "lock") as lock:
    fcntl.flock(lock, fcntl.LOCK_EX)
    second = solve("schwarz", LENGTH, folder, ranks=2, env={"RESTART": "1"})
ok(second.status == REFUSED and "another run" in second.error, "a folder in use is refused", second)

nowhere = solve("population", LENGTH, folder / "lock" / "inside")
ok(
    nowhere.status == SYSTEM and "cannot write" in nowhere.error and nowhere.work == 0,
    "an unwritable folder is found before any work",
    nowhere,
)

solve("schwarz", LENGTH, folder, STOP_AT, env={"RESTART": "1"})
good = (folder / "checkpoint").read_bytes()
full = solve("schwarz", LENGTH, folder, env=EVERY_STEP, preexec_fn=tiny_disk)
ok(
    full.status == SYSTEM
    and "cannot write the checkpoint" in full.error
    and (folder / "checkpoint").read_bytes() == good
    and sorted(path.name for path in folder.iterdir()) == ["checkpoint", "lock"],
    "a save that does not fit is an error, and leaves the last good one",
    full,
)

done_testing()
