# The serial science of `funcentric idealpoint`, and the file that hands it to the library.
libapps_la_SOURCES += \
	apps/idealpoint/chains.c \
	apps/idealpoint/chains.h \
	apps/idealpoint/saved_chain.c \
	apps/idealpoint/saved_chain.h
libapps_la_LIBADD += libidealmodel.la

noinst_LTLIBRARIES += libidealmodel.la
libidealmodel_la_CPPFLAGS = $(AM_CPPFLAGS) $(LAPACKE_CFLAGS)
libidealmodel_la_CFLAGS = $(SIMD_PORTABLE_CFLAGS)
libidealmodel_la_LIBADD = $(LAPACKE_LIBS) -lm
libidealmodel_la_SOURCES = \
	apps/idealpoint/model/align.c \
	apps/idealpoint/model/align.h \
	apps/idealpoint/model/autocovariance.c \
	apps/idealpoint/model/autocovariance.h \
	apps/idealpoint/model/block.h \
	apps/idealpoint/model/chain.c \
	apps/idealpoint/model/chain.h \
	apps/idealpoint/model/diagnostics.c \
	apps/idealpoint/model/diagnostics.h \
	apps/idealpoint/model/expansion.c \
	apps/idealpoint/model/explore.c \
	apps/idealpoint/model/frame.c \
	apps/idealpoint/model/frame.h \
	apps/idealpoint/model/gaussian.h \
	apps/idealpoint/model/gibbs.c \
	apps/idealpoint/model/goodness.c \
	apps/idealpoint/model/goodness.h \
	apps/idealpoint/model/hamilton.c \
	apps/idealpoint/model/langevin.h \
	apps/idealpoint/model/latent.h \
	apps/idealpoint/model/legislature.c \
	apps/idealpoint/model/legislature.h \
	apps/idealpoint/model/mixing.c \
	apps/idealpoint/model/mixing.h \
	apps/idealpoint/model/posterior.c \
	apps/idealpoint/model/posterior.h \
	apps/idealpoint/model/settings.c \
	apps/idealpoint/model/settings.h \
	apps/idealpoint/model/simulate.c \
	apps/idealpoint/model/simulate.h \
	apps/idealpoint/model/sort.c \
	apps/idealpoint/model/sort.h \
	apps/idealpoint/model/start.c \
	apps/idealpoint/model/truncated.h \
	apps/idealpoint/model/tuning.c \
	apps/idealpoint/model/tuning.h \
	apps/idealpoint/model/vote_matrix.c \
	apps/idealpoint/model/vote_matrix.h

if AVX2
noinst_LTLIBRARIES += libidealmodel_avx2.la
libidealmodel_avx2_la_CFLAGS = $(SIMD_AVX2_CFLAGS)
libidealmodel_avx2_la_SOURCES = apps/idealpoint/model/gibbs.c apps/idealpoint/model/hamilton.c
libidealmodel_la_LIBADD += libidealmodel_avx2.la
endif
