libapps_la_SOURCES += \
	apps/idealpoint/chamber.c \
	apps/idealpoint/chamber.h \
	apps/idealpoint/command.c \
	apps/idealpoint/draws.c \
	apps/idealpoint/files.h \
	apps/idealpoint/findings.c \
	apps/idealpoint/findings.h \
	apps/idealpoint/groups.c \
	apps/idealpoint/groups.h \
	apps/idealpoint/parties.c \
	apps/idealpoint/parties.h \
	apps/idealpoint/pictures.c \
	apps/idealpoint/pictures.h \
	apps/idealpoint/tables.c
