libapps_la_SOURCES += \
	apps/info/command.c
