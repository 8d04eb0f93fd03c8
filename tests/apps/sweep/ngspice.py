"""The manual's ngspice example, as it is printed there, against the theory of an RLC circuit."""

import math
import re
import shlex
import shutil

from harness import SOURCE, done_testing, skip
from sweeping import Sweep

if not shutil.which("ngspice"):
    skip("the ngspice example", "no ngspice")
    done_testing()

manual = (SOURCE / "doc/sweep-command.md").read_text().replace("\\\n", "")
line = re.search(r"^    funcentric sweep (.*ngspice.*)", manual, re.M)[1]
deck = "doc/examples/filter.cir.in"
run = Sweep(
    *shlex.split(line), files={deck: (SOURCE / deck).read_text()}, env={"FUNCENTRIC_PICTURES": "1"}
)
errors = []
for row in run.rows:
    r, c, rise, delay, peak, cutoff = (float(row[n]) for n in "R C rise delay peak cutoff".split())
    damping, natural = r / 2 * math.sqrt(c / 1e-3), 1 / math.sqrt(1e-3 * c)
    overshoot = math.exp(-math.pi * damping / math.sqrt(1 - damping**2)) if damping < 1 else 0
    bend = 1 - 2 * damping**2
    bandwidth = natural / (2 * math.pi) * math.sqrt(bend + math.hypot(bend, 1))
    errors += [abs(peak - 1 - overshoot), abs(cutoff / bandwidth - 1), not 0 < delay < 2 * rise]
run.check(
    len(run.rows) == 21 and max(errors) < 0.002, "all four measurements are numbers, and right"
)
if shutil.which("gnuplot"):
    picture = (run.out / "outputs.svg").read_text()
    run.check(
        all(name in picture for name in ("rise", "delay", "peak", "cutoff")), "and are plotted"
    )
done_testing()
