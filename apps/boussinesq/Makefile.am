libapps_la_SOURCES += \
	apps/boussinesq/command.c \
	apps/boussinesq/fields_file.c \
	apps/boussinesq/fields_file.h \
	apps/boussinesq/maps.c \
	apps/boussinesq/maps.h \
	apps/boussinesq/pictures.c \
	apps/boussinesq/pictures.h \
	apps/boussinesq/plan.c \
	apps/boussinesq/plan.h \
	apps/boussinesq/recorder.c \
	apps/boussinesq/recorder.h \
	apps/boussinesq/request.c \
	apps/boussinesq/request.h \
	apps/boussinesq/saving.c \
	apps/boussinesq/saving.h \
	apps/boussinesq/scene.c \
	apps/boussinesq/scene.h \
	apps/boussinesq/spool.c \
	apps/boussinesq/spool.h \
	apps/boussinesq/thin_fields.c \
	apps/boussinesq/thin_fields.h
