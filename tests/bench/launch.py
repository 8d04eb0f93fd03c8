"""Code that is not thread-safe through `funcentric run`, beside a plain loop, start to exit."""

import time
from functools import partial

from harness import BUILD, FUNCENTRIC
from measure import conclude, medians, numbers, report

PROGRAM = BUILD / "tests/bench/launch.bench"
PATTERNS = "sweep", "population", "schwarz"
RUN = FUNCENTRIC, "run", "--ranks=2", PROGRAM


def elapsed(*command):
    start = time.perf_counter()
    numbers(command)
    return time.perf_counter() - start


print("funcentric run on two cores")
empty = medians(
    {"run": partial(elapsed, *RUN, "sweep", 0), "alone": partial(elapsed, PROGRAM, "sweep", 0)}, 9
)
report("time that launching adds", empty["run"] - empty["alone"], "s", at_most=0.6)
rounds = round(10 * 10**5 / elapsed(PROGRAM, "loop", 10**5))
jobs = {name: partial(elapsed, *RUN, name, rounds) for name in PATTERNS}
seconds = medians({"loop": partial(elapsed, PROGRAM, "loop", rounds), **jobs}, 3)
report("the plain loop", seconds["loop"], "s")
for name in PATTERNS:
    report(f"{name}: times faster", seconds["loop"] / seconds[name], at_least=1.8)
conclude()
