"""What the library adds to a short step, beside the same work and messages in plain MPI."""

from functools import partial

from harness import BUILD
from measure import conclude, medians, numbers, report

WAYS = {"plain MPI": ("mpi", 2), "2 workers": ("funcentric", 0), "2 ranks": ("funcentric", 2)}


def seconds(pattern, step, way, ranks):
    line = [BUILD / "tests/bench/short_steps.bench", pattern, way, step, round(0.5 / step)]
    return numbers(line, ranks=ranks)[0]


for pattern, step, targets in [
    ("schwarz", 1e-3, (95, 92)),
    ("schwarz", 1e-4, (75, 60)),
    ("population", 1e-4, (85, 85)),
]:
    print(f"{pattern}, {1e3 * step:g} ms a step: share of plain MPI's speed")
    times = medians({name: partial(seconds, pattern, step, *way) for name, way in WAYS.items()})
    report("a step in plain MPI", 1e6 * times["plain MPI"], "us")
    for name, target in zip(("2 workers", "2 ranks"), targets, strict=True):
        report(name, 100 * times["plain MPI"] / times[name], "%", at_least=target)
conclude()
