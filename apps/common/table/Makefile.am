# A library of its own, so that its tests start without loading StarPU and netCDF.
noinst_LTLIBRARIES += libtable.la
libapps_la_LIBADD += libtable.la
libtable_la_CFLAGS = $(SOURCE_CFLAGS)
libtable_la_LIBADD = -lcsv -lutf8proc $(READER_LIBS) -lm
libtable_la_SOURCES = \
	apps/common/table/asian.c \
	apps/common/table/asian.h \
	apps/common/table/delimiter.c \
	apps/common/table/number.c \
	apps/common/table/number.h \
	apps/common/table/packed.c \
	apps/common/table/packed.h \
	apps/common/table/records.c \
	apps/common/table/records.h \
	apps/common/table/stata.c \
	apps/common/table/stata.h \
	apps/common/table/table.c \
	apps/common/table/table.h \
	apps/common/table/text.c \
	apps/common/table/text.h \
	apps/common/table/workbook.c \
	apps/common/table/workbook.h \
	apps/common/table/workbook_cell.c \
	apps/common/table/workbook_cell.h
