libapps_la_SOURCES += apps/run/command.c
