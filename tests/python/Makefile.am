TESTS += tests/python/examples.py tests/python/install.py tests/python/patterns.py
EXTRA_DIST += tests/python/examples.py tests/python/install.py tests/python/patterns.py \
	tests/python/cases.py tests/python/package.py
