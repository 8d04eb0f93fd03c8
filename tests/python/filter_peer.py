"""The example's log-likelihood beside that of the particles package, over many seeds."""

import sys
from pathlib import Path

import numpy

sys.path.append(str(Path(__file__).resolve().parents[2] / "doc/examples"))
from volatility import run_filter, simulate  # noqa: E402


def by_particles(returns, count, seed):
    """Its defaults are the example's: the same model, and systematic resampling below a half."""
    import particles
    from particles.state_space_models import Bootstrap, StochVol

    numpy.random.seed(seed)
    run = particles.SMC(fk=Bootstrap(ssm=StochVol(), data=returns), N=count)
    run.run()
    return run.logLt


if __name__ == "__main__":
    SEEDS, COUNT, returns = range(100), 1000, simulate(60)[1]
    ours = [run_filter(returns, COUNT, seed).log_normalisers[-1] for seed in SEEDS]
    theirs = [by_particles(returns, COUNT, seed) for seed in SEEDS]
    means, spreads = numpy.mean([ours, theirs], 1), numpy.std([ours, theirs], 1, ddof=1)
    print(f"{means[0]:.3f} +/- {spreads[0]:.3f} against {means[1]:.3f} +/- {spreads[1]:.3f}")
    # Three errors of each. The log of a ratio of spreads has an error of 1 / sqrt(seeds).
    assert abs(means[0] - means[1]) < 3 * numpy.hypot(*spreads) / len(SEEDS) ** 0.5
    assert abs(numpy.log(spreads[0] / spreads[1])) < 3 / len(SEEDS) ** 0.5
