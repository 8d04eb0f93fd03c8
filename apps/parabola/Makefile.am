libapps_la_SOURCES += \
	apps/parabola/command.c \
	apps/parabola/model.c \
	apps/parabola/model.h \
	apps/parabola/parallel.c \
	apps/parabola/parallel.h
