RESUME_TESTS = \
	tests/apps/resume/cluster.py \
	tests/apps/resume/kills.py \
	tests/apps/resume/restarts.py \
	tests/apps/resume/rules.py \
	tests/apps/resume/samples.py \
	tests/apps/resume/stops.py
TESTS += $(RESUME_TESTS)
EXTRA_DIST += $(RESUME_TESTS) tests/apps/resume/problems.py tests/apps/resume/samples
ROOT_TESTS += tests/apps/resume/lost_host.py tests/apps/resume/slurm.py
