"""Schwarz iterations: what acceleration saves, and balancing unlike ranks."""

import re
from functools import partial

from harness import BUILD, run
from measure import conclude, medians, numbers, report


def poisson_iterations(acceleration):
    output = run([BUILD / "doc/examples/poisson.example", acceleration]).stdout
    return int(re.match(r"converged after (\d+)", output)[1])


def seconds(ranks, balance):
    program = [BUILD / "tests/bench/schwarz.bench"]
    return numbers(program, ranks=ranks, env={"FUNCENTRIC_BALANCE": balance})[0]


print("Poisson, 101 x 101 points in 5 x 5 subdomains: iterations")
plain, accelerated = poisson_iterations(0), poisson_iterations(20)
report("plain", plain)
report("accelerated", accelerated)
report("ratio", accelerated / plain, at_most=0.25)

print("Rank 1 three times slower: share of the best possible speed")
ways = {"alone": (0, "off"), "funcentric": (2, "measured"), "no balancing": (2, "off")}
times = medians({name: partial(seconds, *way) for name, way in ways.items()})
for name, target in [("funcentric", 88), ("no balancing", None)]:
    report(name, 100 * times["alone"] / (4 / 3) / times[name], "%", at_least=target)
conclude()
