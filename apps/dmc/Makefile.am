libapps_la_SOURCES += \
	apps/dmc/command.c \
	apps/dmc/device.c \
	apps/dmc/device.h \
	apps/dmc/parallel.c \
	apps/dmc/parallel.h \
	apps/dmc/pictures.c \
	apps/dmc/pictures.h \
	apps/dmc/report.c \
	apps/dmc/report.h \
	apps/dmc/report_properties.c \
	apps/dmc/report_properties.h \
	apps/dmc/saving.c \
	apps/dmc/saving.h
libapps_la_LIBADD += libdmcmodel.la
EXTRA_DIST += apps/dmc/model/moves.cl

if OPENCL
BUILT_SOURCES += apps/dmc/model/moves.cl.h
endif

DMC_KERNELS = \
	apps/dmc/model/density.c \
	apps/dmc/model/guided.c \
	apps/dmc/model/plain.c \
	apps/dmc/model/single.c

noinst_LTLIBRARIES += libdmcmodel.la
libdmcmodel_la_CFLAGS = $(SIMD_PORTABLE_CFLAGS)
libdmcmodel_la_LIBADD = -lm
libdmcmodel_la_SOURCES = \
	$(DMC_KERNELS) \
	apps/dmc/model/batch.h \
	apps/dmc/model/control.c \
	apps/dmc/model/control.h \
	apps/dmc/model/estimate.c \
	apps/dmc/model/estimate.h \
	apps/dmc/model/measure.c \
	apps/dmc/model/measure.h \
	apps/dmc/model/normals.h \
	apps/dmc/model/properties.c \
	apps/dmc/model/properties.h \
	apps/dmc/model/settings.c \
	apps/dmc/model/settings.h \
	apps/dmc/model/triples.h \
	apps/dmc/model/walkers.c \
	apps/dmc/model/walkers.h

if AVX2
noinst_LTLIBRARIES += libdmcmodel_avx2.la
libdmcmodel_avx2_la_CFLAGS = $(SIMD_AVX2_CFLAGS)
libdmcmodel_avx2_la_SOURCES = $(DMC_KERNELS)
libdmcmodel_la_LIBADD += libdmcmodel_avx2.la
endif
