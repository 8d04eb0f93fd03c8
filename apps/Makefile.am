APPS_CPPFLAGS = $(AM_CPPFLAGS) $(JANSSON_CFLAGS) $(NETCDF_CFLAGS) $(LAPACKE_CFLAGS)

# The whole command but main.c, so that tests can link its parts. Each folder adds its sources.
noinst_LTLIBRARIES += libapps.la
libapps_la_CPPFLAGS = $(APPS_CPPFLAGS)
libapps_la_CFLAGS = $(SOURCE_CFLAGS)
libapps_la_LIBADD = libfuncentric.la -lm
libapps_la_SOURCES = apps/commands.c apps/commands.h

include apps/common/Makefile.am
include apps/common/report/Makefile.am
include apps/common/simd/Makefile.am
include apps/boussinesq/model/Makefile.am
include apps/dmc/Makefile.am
include apps/idealpoint/Makefile.am
include apps/idealpoint/model/Makefile.am
include apps/info/Makefile.am
include apps/parabola/Makefile.am
include apps/run/Makefile.am
include apps/status/Makefile.am
include apps/sweep/Makefile.am
include apps/common/table/Makefile.am
include apps/idealpoint/input/Makefile.am
include apps/boussinesq/Makefile.am
include apps/boussinesq/input/Makefile.am

bin_PROGRAMS += funcentric
funcentric_CPPFLAGS = $(APPS_CPPFLAGS)
funcentric_CFLAGS = $(SOURCE_CFLAGS)
# Libtool trusts the loader to search /usr/local/lib, which it does only after ldconfig.
funcentric_LDFLAGS = -R $(libdir)
funcentric_LDADD = libapps.la
funcentric_SOURCES = apps/main.c

completiondir = $(datadir)/bash-completion/completions
dist_completion_DATA = apps/completion/funcentric

dist_man_MANS = doc/funcentric.1

demo: all
	@echo; echo "== Independent evaluations: ideal points of a simulated legislature, a chain each"
	./funcentric idealpoint --simulate 100x200 --iterations 9000 \
		--out demo.out/idealpoint --overwrite
	@echo; echo "== Overlapping subdomains: waves from a hump in a closed basin"
	./funcentric boussinesq --case hump --grid 400x400 --steps 100 \
		--out demo.out/boussinesq --overwrite
	@echo; echo "== A population: two hard spheres in a trap, whose exact energy is 3.3827048"
	./funcentric dmc --particles 2 --scattering-length 0.433 \
		--timestep 0.02,0.01 --steps 20000 --out demo.out/dmc --overwrite
