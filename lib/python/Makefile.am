# pip installs the package; make only ships it.
EXTRA_DIST += \
	lib/python/Makefile.am \
	lib/python/funcentric/__init__.py \
	lib/python/funcentric/_c.py \
	lib/python/funcentric/_census.py \
	lib/python/funcentric/_checkpoint.py \
	lib/python/funcentric/_collectives.py \
	lib/python/funcentric/_content.py \
	lib/python/funcentric/_engine.py \
	lib/python/funcentric/_errors.py \
	lib/python/funcentric/_evolve.py \
	lib/python/funcentric/_executor.py \
	lib/python/funcentric/_forking.py \
	lib/python/funcentric/_guard.py \
	lib/python/funcentric/_joblib.py \
	lib/python/funcentric/_lasting.py \
	lib/python/funcentric/_locate.py \
	lib/python/funcentric/_observables.py \
	lib/python/funcentric/_pickling.py \
	lib/python/funcentric/_pool.py \
	lib/python/funcentric/_population.py \
	lib/python/funcentric/_progress.py \
	lib/python/funcentric/_random.py \
	lib/python/funcentric/_runtime.py \
	lib/python/funcentric/_schwarz.py \
	lib/python/funcentric/_serving.py \
	lib/python/funcentric/_shipping.py \
	lib/python/funcentric/_solution.py \
	lib/python/funcentric/_subdomain.py \
	lib/python/funcentric/_sweep.py \
	lib/python/funcentric/_worker.py \
	lib/python/funcentric/multiprocessing.py \
	lib/python/funcentric/py.typed \
	lib/python/pyproject.toml \
	lib/python/setup.py
