"""File systems and signals as clusters have them."""

import os
import signal
import time

from harness import AS_ON_A_CLUSTER, done_testing, eventually, finish, ok, scratch
from problems import beginning, problem, results, run, start, wait_until
from running import rows, shown

local_locks = {**AS_ON_A_CLUSTER, "MOCK_LOCKS": "local"}
out = scratch()
begun = beginning(out)
first = start("boussinesq", problem("boussinesq", 3000), out, env=local_locks)
wait_until(begun, first)
staging = out / ".funcentric-partial"
staging.mkdir(exist_ok=True)
(staging / "mine").touch()
second = run("parabola", [], out, "--overwrite", env=local_locks)
ok(
    second.returncode == 2 and "another run" in second.stderr and (staging / "mine").exists(),
    "a run on another host is refused before it touches anything",
    shown(second),
)
first.terminate()
finish(first)

for command in "idealpoint", "boussinesq":
    out = scratch()
    result = run(command, problem(command, 1), out, env={**AS_ON_A_CLUSTER, "MOCK_LOCKS": "none"})
    ok(results(out), f"{command} writes netCDF where there are no locks", shown(result))

out, folder = scratch(), scratch()
case = f"cd {folder}; [ -e id ] || {{ echo $$ > new; mv new id; exec sleep 60; }}"
words = ["--param=x=1", "--", "sh", "-c", case, "{x}"]
process = start("sweep", words, out)
eventually((folder / "id").exists)
os.kill(int((folder / "id").read_text()), signal.SIGTERM)
time.sleep(0.2)
process.terminate()
stopped, resumed = finish(process), run("sweep", words, out, "--resume")
ok(
    stopped.returncode == 75 and [row["status"] for row in rows(out / "results.csv")] == ["ok"],
    "a case that a job's SIGTERM reaches first is not recorded as failed",
    shown(stopped) + shown(resumed),
)
done_testing()
