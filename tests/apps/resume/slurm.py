"""The manual's job script, srun and the advice, under a real Slurm with one node on loopback."""

import atexit
import os
import re
import shutil
import signal
import socket
import subprocess

from harness import (
    BUILD,
    FUNCENTRIC,
    MAY_LAUNCH,
    SOURCE,
    children,
    done_testing,
    eventually,
    ok,
    run,
    scratch,
    skip,
)
from problems import OFTEN, beginning, differences, problem, unbroken
from running import rows, summary

os.environ["PATH"] = f"{BUILD}:{os.environ['PATH']}:/usr/sbin"
if os.geteuid() != 0 or not all(map(shutil.which, ["slurmctld", "slurmd", "sbatch"])):
    skip("Slurm", "this needs root, slurmctld, slurmd and slurm-client")
    done_testing()

HOME, HOST = scratch(), socket.gethostname().split(".")[0]
PROBE = BUILD / "tests/runtime/probe.test"


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def start_slurm():
    settings = {
        "ClusterName": "funcentric",
        "SlurmctldHost": f"{HOST}(127.0.0.1)",
        "SlurmctldPort": free_port(),
        "SlurmdPort": free_port(),
        "CommunicationParameters": "NoInAddrAny,NoCtldInAddrAny",
        "AuthType": "auth/none",
        "CredType": "cred/none",
        "AuthInfo": "cred_expire=5",  # which is how long a requeued job must wait
        "SchedulerParameters": "batch_sched_delay=0,sched_interval=1",
        "ProctrackType": "proctrack/linuxproc",
        "SelectType": "select/cons_tres",
        "SelectTypeParameters": "CR_CPU",
        "SlurmdParameters": "config_overrides",
        "NodeName": f"{HOST} NodeAddr=127.0.0.1 CPUs=2",
        "PartitionName": f"all Nodes={HOST} Default=YES",
    }
    for name in "StateSaveLocation", "SlurmdSpoolDir", "SlurmctldPidFile", "SlurmdPidFile":
        settings[name] = HOME / name
    (HOME / "slurm.conf").write_text("".join(f"{key}={value}\n" for key, value in settings.items()))
    os.environ["SLURM_CONF"] = str(HOME / "slurm.conf")
    for daemon in "slurmctld", "slurmd":
        with open(HOME / f"{daemon}.log", "w") as log:
            process = subprocess.Popen([daemon, "-D"], stdout=log, stderr=log)
        atexit.register(process.wait)
        atexit.register(process.terminate)
    atexit.register(run, ["scancel", "--user=root"])
    return eventually(lambda: run(["sinfo", "-ho%t"]).stdout.strip() == "idle")


class Job:
    def __init__(self, *words):
        self.folder = scratch()
        line = ["sbatch", "--parsable", "-n1", "-c2", "--output=log", *words]
        self.id = run(line, env=MAY_LAUNCH, cwd=self.folder).stdout.strip()

    def fact(self, name):
        return re.search(rf"\b{name}=(\S+)", run(["scontrol", "show", "job", self.id]).stdout)[1]

    def wait(self):
        eventually(lambda: self.fact("JobState") in ("COMPLETED", "FAILED", "CANCELLED"), 150)
        return self.fact("JobState")

    def log(self):
        return (self.folder / "log").read_text()

    def ranks(self):
        listing = run(["scontrol", "listpids", self.id]).stdout
        launchers = [
            pid
            for pid in map(int, re.findall(r"^(\d+)", listing, re.M))
            if "mpirun" in run(["cat", f"/proc/{pid}/comm"]).stdout
        ]
        return children(launchers[0])


def begin(command, words, out):
    begun = beginning(out)
    line = ["funcentric", command, f"--out={out}", "--resume", OFTEN, *words]
    job = Job(SOURCE / "doc/examples/job.sh", *line)
    eventually(begun)
    return job


if not ok(start_slurm(), "Slurm starts", [log.read_text() for log in HOME.glob("*.log")]):
    done_testing()

result = run(["srun", "-n2", FUNCENTRIC, "parabola"], cwd=scratch())
ok(result.returncode == 2 and "--mpi=pmix" in result.stderr, "plain srun is refused", result)
for options, ranks in (["-n1", "-c2"], 1), (["-n2", "--mpi=pmix"], 2):
    out = scratch()
    result = run(["srun", *options, FUNCENTRIC, "parabola", f"--out={out}"])
    ok(result.returncode == 0 and summary(out)["ranks"] == ranks, f"srun {options} works", result)

job = Job(f"--wrap=$({PROBE} plain | sed -n 's/^advice=.*start with: //p') {PROBE} plain")
ok(
    job.wait() == "COMPLETED" and "used=2 of 2" in job.log(),
    "the advice works as printed",
    job.log(),
)

words, out = problem("dmc", 100), scratch()
job = begin("dmc", words, out)
begun = beginning(out)
os.kill(job.ranks()[-1], signal.SIGKILL)
eventually(begun)
run(["scancel", "--batch", "--signal=USR1", job.id])
ok(
    job.wait() == "COMPLETED"
    and "starting again" in job.log()
    and job.fact("Restarts") == "1"
    and summary(out)["ranks"] == 2
    and not differences(out, unbroken("dmc", words)),
    "the script survives a killed rank, and is requeued after SIGUSR1",
    job.log(),
)

out = scratch()
words = [
    "--param=x=1:4:4",
    "--",
    "sh",
    "-c",
    f"touch {out}/begun; [ -e {out}/go ] || sleep 99",
    "{x}",
]
job = begin("sweep", words, out)
eventually((out / "begun").exists)
run(["scancel", job.id])
ok(job.wait() == "CANCELLED" and "--resume" in job.log(), "scancel lets a sweep save", job.log())
(out / "go").touch()
job = begin("sweep", words, out)
ok(
    job.wait() == "COMPLETED"
    and [row["status"] for row in rows(out / "results.csv")] == ["ok"] * 4,
    "and no case is recorded as failed",
    job.log(),
)
done_testing()
