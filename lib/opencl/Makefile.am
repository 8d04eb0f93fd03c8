libfuncentric_la_SOURCES += lib/opencl/variants.h
EXTRA_DIST += lib/opencl/prelude.cl

# NAME.cl.h is NAME.cl as a list of C strings, one a line, to be embedded in a binary.
%.cl.h: %.cl
	$(AM_V_GEN)$(MKDIR_P) $(@D) && sed 's/[\\"]/\\&/g; s/.*/"&\\n",/' $< >$@

if OPENCL
include_HEADERS += lib/include/funcentric_opencl.h
BUILT_SOURCES += lib/opencl/prelude.cl.h
libfuncentric_la_SOURCES += \
	lib/opencl/device.c \
	lib/opencl/population.c \
	lib/opencl/program.c \
	lib/opencl/program.h \
	lib/opencl/schwarz.c \
	lib/opencl/sweep.c
else
libfuncentric_la_SOURCES += lib/opencl/absent.c
endif
