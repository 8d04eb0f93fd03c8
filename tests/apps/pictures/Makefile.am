PICTURE_TESTS = tests/apps/pictures/drawing.py tests/apps/pictures/without_gnuplot.py
TESTS += $(PICTURE_TESTS)
EXTRA_DIST += $(PICTURE_TESTS) tests/apps/pictures/looking.py
