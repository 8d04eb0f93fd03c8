"""Importing this makes two hosts, which are network namespaces of this machine, or skips."""

import atexit
import os
import shutil
import subprocess

from harness import LOCAL_MPI, done_testing, run, scratch, skip

# The namespaces have no route out, so these addresses exist only between the two.
NETWORK = "10.77.0"
SPACES = [f"funcentric-{os.getpid()}-{number}" for number in (1, 2)]


def ip(*words):
    return subprocess.run(["ip", *words], capture_output=True, check=False).returncode == 0


def make_hosts():
    for space in SPACES:
        if not ip("netns", "add", space):
            return False
        atexit.register(ip, "netns", "delete", space)
    ends = ["wire", "netns", SPACES[0], "type", "veth", "peer", "name", "wire", "netns", SPACES[1]]
    return ip("link", "add", *ends) and all(
        ip("-n", space, "address", "add", f"{NETWORK}.{number}/24", "dev", "wire")
        and ip("-n", space, "link", "set", "wire", "up")
        and ip("-n", space, "link", "set", "lo", "up")
        for number, space in enumerate(SPACES, 1)
    )


if not (shutil.which("ip") and make_hosts() and run(["unshare", "--uts", "true"]).returncode == 0):
    skip("two hosts", "this needs iproute2 and the right to make namespaces")
    done_testing()

# Stands in for ssh: enters the host with this address, and gives it a name of its own.
AGENT = scratch() / "enter"
AGENT.write_text(f"""#!/bin/sh
number=${{1##*.}}
shift
exec ip netns exec funcentric-{os.getpid()}-$number unshare --uts sh -c "hostname host$number; $*"
""")
AGENT.chmod(0o755)

OVER_THE_WIRE = {
    **LOCAL_MPI,
    "OMPI_MCA_btl": "self,tcp",
    "OMPI_MCA_btl_tcp_if_include": "wire",
    "OMPI_MCA_oob_tcp_if_include": "wire",
    "OMPI_MCA_plm_rsh_agent": str(AGENT),
}
