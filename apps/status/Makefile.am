libapps_la_SOURCES += apps/status/command.c
