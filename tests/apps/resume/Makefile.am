RESUME_TESTS = \
	tests/apps/resume/kills.py \
	tests/apps/resume/rules.py \
	tests/apps/resume/samples.py \
	tests/apps/resume/stops.py
TESTS += $(RESUME_TESTS)
EXTRA_DIST += $(RESUME_TESTS) tests/apps/resume/problems.py tests/apps/resume/samples
