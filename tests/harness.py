"""TAP output and a time-limited launcher, for tests and benchmarks."""

import atexit
import contextlib
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

SOURCE = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("FUNCENTRIC_BUILD", ".")).resolve()
FUNCENTRIC = BUILD / "funcentric"
MPIRUN = os.environ.get("MPIRUN") or "mpirun"
# Started by its full path, mpirun puts its own folder first on the ranks' PATH.
if shutil.which(os.path.basename(MPIRUN)) == MPIRUN:
    MPIRUN = os.path.basename(MPIRUN)

# Drawing takes longer than most test runs.
os.environ.setdefault("FUNCENTRIC_PICTURES", "0")

# Tests choose their own layouts, on a machine of any size.
os.environ.setdefault("FUNCENTRIC_NO_LAUNCH", "1")
MAY_LAUNCH = {"FUNCENTRIC_NO_LAUNCH": "0"}

# Lets Open MPI run as root, and keeps its traffic on this machine.
LOCAL_MPI = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    # Saves mpirun from loading OpenCL drivers and looking for X servers.
    "HWLOC_PLUGINS_BLACKLIST": "hwloc_opencl,hwloc_gl",
    # mpirun otherwise lingers for seconds after a rank exits with an error.
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
}
LOCAL_ALONE = {name: value for name, value in LOCAL_MPI.items() if name.startswith("OMPI_")}

# Makes a StarPU device of a CPU driver such as PoCL, which then caches kernels in the build folder.
WITH_DEVICE = {
    "STARPU_OPENCL_ON_CPUS": "1",
    "POCL_DEVICES": "basic",
    "POCL_CACHE_DIR": str(BUILD / "kernels.out"),
    "STARPU_HOME": str(BUILD / "kernels.out"),
}

# A real GPU would change the bits. Tests also hide the drivers, which are slow to load.
ONLY_CPUS = {"STARPU_NOPENCL": "0"}
if os.environ.get("HIDE_DRIVERS"):
    ONLY_CPUS["OCL_ICD_VENDORS"] = os.devnull

# See tests/runtime/cluster_mock.c.
AS_ON_A_CLUSTER = {
    "LD_PRELOAD": str(BUILD / "tests/runtime/.libs/cluster_mock.so"),
    "ASAN_OPTIONS": "verify_asan_link_order=0:detect_leaks=0",
}

# Results must not depend on which of these runs them: (name, ranks, workers per rank).
LAYOUTS = [("1 worker", 0, 1), ("2 workers", 0, 2), ("2 ranks", 2, 1), ("3 ranks", 3, 1)]

# Stretches every time limit, for a build with sanitisers.
SLOWDOWN = int(os.environ.get("FUNCENTRIC_TEST_SLOWDOWN", "1"))

_results = []


def ok(passed, name, detail=""):
    """Reports one test. The detail is shown when it fails."""
    _results.append(bool(passed))
    print(f"{'ok' if passed else 'not ok'} {len(_results)} - {name}")
    if not passed:
        for line in str(detail).splitlines():
            print(f"# {line}")
    sys.stdout.flush()
    return bool(passed)


def skip(name, why):
    ok(True, f"{name} # SKIP {why}")


def done_testing():
    if not _results:
        ok(False, "the test program asserts something")
    print(f"1..{len(_results)}")
    sys.exit(0 if all(_results) else 1)


def scratch():
    """A new folder that is removed at exit."""
    folder = tempfile.mkdtemp(prefix="funcentric-test-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)


def outside_data(name):
    """A file such as "data/rollcall/UN.csv" or "reference/x.csv", or None where it is absent.

    FUNCENTRIC_TEST_DATA names the data folder; the reference folder lies beside it.
    """
    data = os.environ.get("FUNCENTRIC_TEST_DATA")
    if not data:
        return None
    top, rest = name.split("/", 1)
    path = (Path(data) if top == "data" else Path(data).resolve().parent / top) / rest
    return path.resolve() if path.exists() else None


def machine(cores):
    """The variables that make a machine of this many cores, on which programs may start ranks."""
    return {**MAY_LAUNCH, "HWLOC_SYNTHETIC": f"pack:1 core:{cores} pu:{1 + (cores > 64)}"}


def children(parent):
    found = []
    for stat in Path("/proc").glob("[0-9]*/stat"):
        with contextlib.suppress(OSError):
            if int(stat.read_bytes().rpartition(b")")[2].split()[1]) == parent:
                found.append(int(stat.parent.name))
    return sorted(found)


def eventually(condition, seconds=30):
    deadline = time.monotonic() + SLOWDOWN * seconds
    while not (result := condition()) and time.monotonic() < deadline:
        time.sleep(0.01)
    return result


def start(command, ranks=0, env=None, **options):
    """Starts a command in its own process group, under mpirun unless ranks is 0."""
    launcher = [MPIRUN, "--oversubscribe", "-np", ranks] if ranks else []
    only_cpus = {} if "STARPU_OPENCL_ON_CPUS" in (env or {}) else ONLY_CPUS
    variables = {**os.environ, **only_cpus, **(LOCAL_MPI if ranks else LOCAL_ALONE), **(env or {})}
    return subprocess.Popen(
        [str(word) for word in [*launcher, *command]],
        env={name: value for name, value in variables.items() if value is not None},
        stdin=options.pop("stdin", subprocess.DEVNULL),
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        errors="replace",
        start_new_session=True,
        **options,
    )


def finish(process, timeout=120):
    """Waits for a started command. One that overruns is ended and gets status 124."""
    try:
        stdout, stderr = process.communicate(timeout=SLOWDOWN * timeout)
        return subprocess.CompletedProcess(process.args, process.returncode, stdout, stderr)
    except subprocess.TimeoutExpired:
        # mpirun needs a chance to end its ranks, which have process groups of their own.
        os.killpg(process.pid, signal.SIGTERM)
        try:
            stdout, stderr = process.communicate(timeout=10)
        except subprocess.TimeoutExpired:
            os.killpg(process.pid, signal.SIGKILL)
            stdout, stderr = process.communicate()
        stderr += f"\nno answer in {SLOWDOWN * timeout} s"
        return subprocess.CompletedProcess(process.args, 124, stdout, stderr)


def run(command, ranks=0, env=None, timeout=120, **options):
    return finish(start(command, ranks, env, **options), timeout)


def has_library(name):
    """Whether the build has this optional library."""
    return f"-DHAVE_{name}=1" in (BUILD / "Makefile").read_text()


def funcentric(*arguments, **options):
    return run([FUNCENTRIC, *arguments], **options)
