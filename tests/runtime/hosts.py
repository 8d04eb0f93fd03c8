"""All three patterns over TCP, on two hosts that are network namespaces of this machine."""

from harness import MPIRUN, done_testing, ok, run
from patterns import PROGRAM, read, solve
from two_hosts import AGENT, NETWORK, OVER_THE_WIRE

env = {**OVER_THE_WIRE, "FUNCENTRIC_BALANCE": "shuffle", "FUNCENTRIC_REPORT": "1"}
launch = f"{MPIRUN} --bind-to none --host {NETWORK}.1:1,{NETWORK}.2:2 -np 3"
seen = read(run([AGENT, f"{NETWORK}.1", f"{launch} '{PROGRAM}' all 12"], env=env, timeout=60))
ok(
    "rank 0 on host1" in seen.stderr and "rank 2 on host2" in seen.stderr,
    "three ranks run on two hosts",
    seen,
)
ok(
    seen.digest == solve("all", 12).digest and int(seen.migrations) > 0,
    "with the same bits as one process, while work moves between them",
    seen,
)
done_testing()
