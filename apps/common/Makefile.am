libapps_la_SOURCES += \
	apps/common/cores.c \
	apps/common/cores.h \
	apps/common/csv_writer.c \
	apps/common/csv_writer.h \
	apps/common/duration.c \
	apps/common/duration.h \
	apps/common/heartbeat.c \
	apps/common/heartbeat.h \
	apps/common/help.c \
	apps/common/help.h \
	apps/common/json_values.c \
	apps/common/json_values.h \
	apps/common/memory.c \
	apps/common/memory.h \
	apps/common/netcdf_file.c \
	apps/common/netcdf_file.h \
	apps/common/option_types.c \
	apps/common/options.c \
	apps/common/options.h \
	apps/common/own_folder.c \
	apps/common/own_folder.h \
	apps/common/problem_text.c \
	apps/common/problem_text.h \
	apps/common/results.c \
	apps/common/results.h \
	apps/common/resume.c \
	apps/common/resume.h \
	apps/common/run.c \
	apps/common/run.h
libapps_la_LIBADD += $(JANSSON_LIBS) $(NETCDF_LIBS) -ldl

if OPENCL
libapps_la_SOURCES += apps/common/device_program.c apps/common/device_program.h
endif
