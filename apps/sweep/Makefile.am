libapps_la_SOURCES += \
	apps/sweep/capture.c \
	apps/sweep/capture.h \
	apps/sweep/case.c \
	apps/sweep/case.h \
	apps/sweep/child.c \
	apps/sweep/child.h \
	apps/sweep/command.c \
	apps/sweep/environment.c \
	apps/sweep/environment.h \
	apps/sweep/findings.c \
	apps/sweep/findings.h \
	apps/sweep/outcome.c \
	apps/sweep/outcome.h \
	apps/sweep/parallel.c \
	apps/sweep/parallel.h \
	apps/sweep/pattern.c \
	apps/sweep/pattern.h \
	apps/sweep/pictures.c \
	apps/sweep/pictures.h \
	apps/sweep/program.c \
	apps/sweep/program.h \
	apps/sweep/study.c \
	apps/sweep/study.h \
	apps/sweep/study_table.c
