"""Each folder of lib uses only those before it, and no two files depend on each other."""

import graphlib
import re
import subprocess

from harness import BUILD, SOURCE, done_testing, ok

LAYERS = [
    "base",
    "random",
    "codelets",
    "comm",
    "process",
    "runtime",
    "checkpoint",
    "balance",
    "mesh",
]
DRIVERS = ["sweep", "population", "schwarz"]
PLACE = {**{name: LAYERS.index(name) for name in LAYERS}, **dict.fromkeys(DRIVERS, len(LAYERS))}


def folder(module):
    return module.split("/")[-2]


def symbols(path, option):
    listing = subprocess.run(
        ["nm", "-gP", option, path], capture_output=True, text=True, check=True
    )
    return {line.split()[0] for line in listing.stdout.splitlines()}


uses, objects = {}, {}
for name in PLACE:
    relative = name if name == "codelets" else f"lib/{name}"
    for path in (SOURCE / relative).glob("*.[ch]"):
        included = re.findall(r'^#include "((?:lib|codelets)/.*)\.h"', path.read_text(), re.M)
        uses.setdefault(f"{relative}/{path.stem}", set()).update(included)
        if (compiled := BUILD / relative / f".libs/libfuncentric_la-{path.stem}.o").exists():
            objects[f"{relative}/{path.stem}"] = compiled
home = {name: module for module in objects for name in symbols(objects[module], "--defined-only")}
for module, compiled in objects.items():
    uses[module] |= {home[name] for name in symbols(compiled, "-u") if name in home}
for module, used in uses.items():
    used.discard(module)
ok("fnc_solve_problem" in home, "the library's objects were read")

upward = [
    (module, other)
    for module, used in uses.items()
    for other in used
    if folder(other) != folder(module) and PLACE[folder(other)] >= PLACE[folder(module)]
]
ok(not upward, "no folder uses a later one, and no driver another", upward)
reached = {
    folder(other) for module in uses if folder(module) == "codelets" for other in uses[module]
}
ok(reached <= {"codelets", "base"}, "codelets use only lib/base", reached)

try:
    graphlib.TopologicalSorter(uses).prepare()
    circle = None
except graphlib.CycleError as error:
    circle = error.args[1]
ok(not circle, "there is no circle between files", circle)

inside = [
    path
    for path in (SOURCE / "apps").rglob("*.[ch]")
    if re.search(r'#include "(lib|codelets)/', path.read_text())
]
ok(not inside, "the apps use only the installed headers", inside)
done_testing()
