"""The manual's R example: chains of pscl's ideal, with no launcher and on two ranks."""

import shutil

from harness import SOURCE, done_testing, run, skip
from sweeping import Sweep

HAS_PSCL = 'quit(status = !nzchar(system.file(package = "pscl")))'
if not shutil.which("Rscript") or run(["Rscript", "-e", HAS_PSCL]).returncode != 0:
    skip("chains of pscl's ideal", "needs R with pscl")
    done_testing()

script = SOURCE / "doc/examples/ideal_chain.R"
words = ["--param=chain=1:2:2", "--", "Rscript", script, "{seed}", 100, 60]
alone, together = (Sweep(*words, ranks=ranks) for ranks in (0, 2))
# Kennedy stood left of his own party, and Chafee left of the other Republicans.
names = ["kennedy", "others", "chafee", "republicans"]
chains = [[float(row.get(name) or "nan") for name in names] for row in alone.rows]
alone.check(
    alone.status == 0
    and len(chains) == 2
    and chains[0] != chains[1]
    and all(a < b < c < d for a, b, c, d in chains),
    "two different chains both put the Senate in its known order",
)
together.check(
    together.status == 0 and all(together.column(name) == alone.column(name) for name in names),
    "the same chains on 2 ranks",
)
done_testing()
