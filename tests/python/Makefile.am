PYTHON_PACKAGE_TESTS = tests/python/examples.py tests/python/install.py tests/python/patterns.py \
	tests/python/pools.py tests/python/schwarz.py tests/python/filters.py
TESTS += $(PYTHON_PACKAGE_TESTS)
EXTRA_DIST += $(PYTHON_PACKAGE_TESTS) tests/python/cases.py tests/python/package.py \
	tests/python/pool_cases.py tests/python/stale_cases.py tests/python/samples \
	tests/python/problems.py tests/python/schwarz_cases.py tests/python/filter_cases.py \
	tests/python/filter_peer.py
