noinst_LTLIBRARIES += librollcall.la
libapps_la_LIBADD += librollcall.la
librollcall_la_CFLAGS = $(SOURCE_CFLAGS)
librollcall_la_SOURCES = \
	apps/idealpoint/input/block.c \
	apps/idealpoint/input/codes.c \
	apps/idealpoint/input/codes.h \
	apps/idealpoint/input/digit_runs.c \
	apps/idealpoint/input/filter.c \
	apps/idealpoint/input/find.c \
	apps/idealpoint/input/grid.c \
	apps/idealpoint/input/labels.c \
	apps/idealpoint/input/listing.c \
	apps/idealpoint/input/listing.h \
	apps/idealpoint/input/long.c \
	apps/idealpoint/input/long_keys.c \
	apps/idealpoint/input/long_keys.h \
	apps/idealpoint/input/members.c \
	apps/idealpoint/input/ord.c \
	apps/idealpoint/input/orient.c \
	apps/idealpoint/input/people.c \
	apps/idealpoint/input/people.h \
	apps/idealpoint/input/reader.c \
	apps/idealpoint/input/reader.h \
	apps/idealpoint/input/rollcall.c \
	apps/idealpoint/input/rollcall.h \
	apps/idealpoint/input/words.c \
	apps/idealpoint/input/words.h
