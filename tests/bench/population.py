"""Balancing a population on two cores, beside no balancing and the paper's balancer."""

from functools import partial

from harness import BUILD
from measure import conclude, medians, numbers, report

ROUNDS = 2000  # a few microseconds a walker, and so a few milliseconds a step


def seconds(method, load, ranks):
    return numbers([BUILD / "tests/bench/population.bench", method, load, ROUNDS], ranks=ranks)[0]


for title, load, cores in [
    ("Rank 1 three times slower", "slow-rank", 4 / 3),
    ("Walker costs that drift", "drift", 2),
]:
    print(f"{title}: share of the best possible speed")
    ways = {
        "funcentric, 2 ranks": ("funcentric", 2),
        "funcentric, 2 workers": ("funcentric", 0),
        "plain MPI, no balancing": ("none", 2),
        "plain MPI, the paper's balancer": ("paper", 2),
        "plain MPI, the paper's balancer corrected": ("corrected", 2),
    }
    if load == "slow-rank":
        del ways["funcentric, 2 workers"]
    jobs = {name: partial(seconds, method, load, ranks) for name, (method, ranks) in ways.items()}
    times = medians({"loop": partial(seconds, "none", load, 0), **jobs})
    for name in ways:
        target = 88 if name.startswith("funcentric") else None
        report(name, 100 * times["loop"] / cores / times[name], "%", at_least=target)
conclude()
