# The serial science of `funcentric boussinesq`, and the files that hand it to the library.
libapps_la_SOURCES += \
	apps/boussinesq/device.h \
	apps/boussinesq/observe.c \
	apps/boussinesq/settings.c \
	apps/boussinesq/simulation.c \
	apps/boussinesq/simulation.h \
	apps/boussinesq/subdomains.c \
	apps/boussinesq/subdomains.h
libapps_la_LIBADD += libwavemodel.la
EXTRA_DIST += \
	apps/boussinesq/model/device_box.cl \
	apps/boussinesq/model/kernels.cl \
	apps/boussinesq/model/stencil.cl \
	doc/boussinesq-model.md

if OPENCL
libapps_la_SOURCES += apps/boussinesq/device.c
BUILT_SOURCES += \
	apps/boussinesq/model/device_box.cl.h \
	apps/boussinesq/model/kernels.cl.h \
	apps/boussinesq/model/stencil.cl.h
endif

# These only let the compiler vectorise the marked loops; no OpenMP runtime is used.
WAVE_LOOP_CFLAGS = -fopenmp-simd -fno-trapping-math

noinst_LTLIBRARIES += libwavemodel.la
libwavemodel_la_CFLAGS = $(SIMD_PORTABLE_CFLAGS) $(WAVE_LOOP_CFLAGS)
libwavemodel_la_LIBADD = -lm
libwavemodel_la_SOURCES = \
	apps/boussinesq/model/bed.c \
	apps/boussinesq/model/bed.h \
	apps/boussinesq/model/box.c \
	apps/boussinesq/model/box.h \
	apps/boussinesq/model/cases.c \
	apps/boussinesq/model/cases.h \
	apps/boussinesq/model/kernel.c \
	apps/boussinesq/model/maker.c \
	apps/boussinesq/model/maker.h \
	apps/boussinesq/model/okada.c \
	apps/boussinesq/model/okada.h \
	apps/boussinesq/model/problem.c \
	apps/boussinesq/model/problem.h \
	apps/boussinesq/model/relax.c \
	apps/boussinesq/model/relax.h \
	apps/boussinesq/model/stencil.h \
	apps/boussinesq/model/surround.c \
	apps/boussinesq/model/surround.h

if AVX2
noinst_LTLIBRARIES += libwavemodel_avx2.la
libwavemodel_avx2_la_CFLAGS = $(SIMD_AVX2_CFLAGS) $(WAVE_LOOP_CFLAGS)
libwavemodel_avx2_la_SOURCES = apps/boussinesq/model/kernel.c apps/boussinesq/model/relax.c
libwavemodel_la_LIBADD += libwavemodel_avx2.la
endif
