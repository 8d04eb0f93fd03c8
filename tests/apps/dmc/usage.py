"""`funcentric dmc`: the same bytes anywhere, its warnings and its errors."""

import harness
from harness import ok
from runs import dmc, refuses, rows, shown

GAS = "--particles 5 --scattering-length 0.3 --lambda 2 --walkers 400 --blocks 12 --warmup 20"
GUIDED = f"{GAS} --tuning 36 --steps 60 --timestep 0.02,0.04"
PLAIN = f"{GAS} --steps 60 --timestep 0.02 --no-importance"


def tables(run):
    return [(run.out / name).read_bytes() for name in ("trace.csv", "density.csv")]


def check_same(first, arguments, layout, scheduler):
    name, ranks, workers = layout
    env = {"FUNCENTRIC_BALANCE": "shuffle", "STARPU_SCHED": scheduler}
    run = dmc(arguments, workers, ranks=ranks, env=env)
    ok(
        tables(run) == tables(first)
        and run.energy == first.energy
        and (run.scheduler, run.ranks) == (scheduler, max(ranks, 1))
        and (run.migrations > 0) == (ranks > 1),
        f"{name}, {scheduler}, {run.migrations} migrations: the same bytes",
        run,
    )


guided = dmc(GUIDED)
for layout in harness.LAYOUTS[1:]:
    for scheduler in "lws", "dmda":
        check_same(guided, GUIDED, layout, scheduler)
for scheduler in "eager", "random":
    check_same(guided, GUIDED, harness.LAYOUTS[1], scheduler)
check_same(dmc(PLAIN), PLAIN, ("2 ranks of 2 workers, plain", 2, 2), "eager")
ok(tables(dmc(f"{GUIDED} --seed 2")) != tables(guided), "another seed gives another run")

trace = rows(guided.out / "trace.csv")
phases = ["tuning"] * 36 + ["warmup"] * 20 + ["sampling"] * 60
ok([row["phase"] for row in trace] == 2 * phases, "the trace has every step at both time steps")
moved = 2 * 400 + sum(int(row["walkers"]) for row in trace if row["step"] != "115")
ok(guided.walker_steps == moved, "walker_steps counts them", (guided.walker_steps, moved))
longer = rows(dmc(f"{GUIDED} --steps 90").out / "trace.csv")
ok([row for row in longer if int(row["step"]) < 116] == trace, "a longer run starts the same")

for advice in "raise --steps", "raise --warmup":
    ok(advice in guided.stderr and not guided.reliable, f"a short run: {advice}", guided.stderr)
for arguments, advice in [
    ("--no-importance --particles 4 --walkers 30 --timestep 0.05", "raise --walkers"),
    (f"{GAS} --timestep 0.3 --walkers 100", "refused; lower --timestep"),
    ("--no-importance --lambda 9 --timestep 0.1,0.3,1 --steps 500", "do not follow the curve"),
]:
    run = dmc(arguments)
    ok(advice in run.stderr and not run.reliable, f"a warning: {advice}", run.stderr)
ok(dmc("--no-importance --steps 1").energy_error is None, "one step has no error bar")

for arguments, message in [
    ("--timestep 0", "--timestep needs a number from 1e-06 to 1"),
    ("--timestep 0.01,", "--timestep needs a number"),
    ("--timestep 0.01,1e-2", "time steps that differ"),
    ("--timestep " + ",".join(f"0.{n}" for n in range(11, 28)), "at most 16 time steps"),
    ("--scattering-length -1", "--scattering-length needs"),
    ("--lambda 0", "--lambda needs"),
    ("--particles 100 --scattering-length 5", "100 spheres of diameter 5 cannot be placed"),
    ("--no-importance --tuning 10", "--no-importance has none"),
    ("--walkers 5 --blocks 6", "--blocks cannot be more than --walkers"),
    ("--walkers 1e13", "GB of memory"),
    ("--steps 1e14", "GB of memory"),
]:
    refuses(["dmc", *arguments.split()], message)

result = harness.funcentric("dmc", "--no-importance", "--walkers=1", cwd=harness.scratch())
ok(
    result.returncode == 1
    and all(words in result.stderr for words in ("step ", "died out", "raise --walkers")),
    "extinction is an error that names the step and the cure",
    shown(result),
)
harness.done_testing()
