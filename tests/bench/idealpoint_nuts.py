"""idealpoint_nuts.py CHOICES ITERATIONS CHAINS DRAWS: as idealpoint.R, with NumPyro's NUTS.

The model and its priors are the same. NUTS has its default settings, and 500 iterations of warm-up.
"""

import sys
import time

import jax
import numpy
import numpyro
from numpyro.distributions import Normal
from numpyro.infer import MCMC, NUTS, init_to_value

WARMUP = 500
iterations, chains = map(int, sys.argv[2:4])
numpyro.set_host_device_count(chains)
signs = numpy.nan_to_num(2 * numpy.genfromtxt(sys.argv[1], delimiter=",") - 1)


def model():
    x = numpyro.sample("x", Normal().expand([signs.shape[0]]))
    beta = numpyro.sample("beta", Normal(0, 5).expand([signs.shape[1]]))
    alpha = numpyro.sample("alpha", Normal(0, 5).expand([signs.shape[1]]))
    # A missing choice adds a constant.
    numpyro.factor("choices", jax.scipy.special.log_ndtr(signs * (x[:, None] * beta - alpha)).sum())


start = numpy.linalg.svd(signs - signs.mean(0), full_matrices=False)[0][:, 0]
zeros = numpy.zeros(signs.shape[1])
values = {"x": (start - start.mean()) / start.std(), "beta": zeros, "alpha": zeros}
sampler = MCMC(
    NUTS(model, init_strategy=init_to_value(values=values)),
    num_warmup=WARMUP,
    num_samples=iterations - WARMUP,
    num_chains=chains,
    progress_bar=False,
)
began = time.perf_counter()
sampler.run(jax.random.PRNGKey(1))
draws = numpy.asarray(sampler.get_samples()["x"], dtype="float32")
print(time.perf_counter() - began)
draws.tofile(sys.argv[4])
