"""The manual's examples print the right answers, with no launcher and on two ranks."""

import re

from harness import BUILD, done_testing, ok, run


def check(name, claim, holds):
    """`holds` gets the numbers that the example prints."""
    alone, together = (run([BUILD / f"doc/examples/{name}.example"], ranks) for ranks in (0, 2))
    numbers = [float(text) for text in re.findall(r"-?\d+\.?\d*(?:e[-+]\d+)?", alone.stdout)]
    ok(alone.returncode == 0 and holds(*numbers), f"{name}: {claim}", alone)
    ok(
        together.returncode == 0 and together.stdout == alone.stdout,
        f"{name}: on 2 ranks",
        together,
    )


check("parabola", "4750 pairs", lambda count: count == 4750)

done_testing()
