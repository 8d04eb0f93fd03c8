"""Populations of NumPy arrays on two cores, beside their serial peers, from start to exit."""

import importlib.util
import sys
import tempfile
import time
from functools import partial

from harness import SOURCE, run
from measure import conclude, medians, report

sys.path.append(str(SOURCE / "tests/python"))
from package import ENVIRONMENT  # noqa: E402

EXAMPLES, STEPS = SOURCE / "doc/examples", 6000
VARIABLES = {
    **ENVIRONMENT,
    "FUNCENTRIC_NO_LAUNCH": None,
    "PYTHONPATH": f"{ENVIRONMENT['PYTHONPATH']}:{EXAMPLES}:{SOURCE}/tests/python",
}
SERIAL_LOOP = """for _ in range(STEPS):
    copies = (move(x) + numpy.random.random(len(x))).astype(int)
    x = numpy.repeat(x, copies, axis=0)
    steer(potential(x).mean(), len(x))
"""


def seconds(program, *arguments):
    with tempfile.NamedTemporaryFile("w", suffix=".py") as script:  # launch() runs it again
        script.write(program)
        script.flush()
        start = time.perf_counter()
        result = run([sys.executable, script.name, *arguments], env=VARIABLES, timeout=600)
        elapsed = time.perf_counter() - start
    if result.returncode != 0:
        sys.exit(result.stderr)
    return elapsed


def compare(title, peer, ours, target, *arguments):
    print(title)
    times = medians({program: partial(seconds, program, *arguments) for program in (peer, ours)})
    report("the peer", times[peer], "s")
    report("funcentric", times[ours], "s")
    report(f"{title}: times faster", times[peer] / times[ours], at_least=target)


example = (EXAMPLES / "numpy_dmc.py").read_text()
serial = example[: example.index("def observe")].replace("import funcentric\n", "")
serial += (
    example[example.index("numpy.random.seed") : example.index("funcentric.evolve")] + SERIAL_LOOP
)
compare("DMC with 20,000 walkers", serial, example, 1.6, STEPS)

if importlib.util.find_spec("particles"):
    FILTER = "import funcentric, filter_peer as f; {}(f.simulate(1000)[1], 100000, 1)"
    peer, ours = FILTER.format("f.by_particles"), FILTER.format("funcentric.launch(); f.run_filter")
    compare("A filter with 100,000 particles", peer, ours, 1.5)
conclude()
