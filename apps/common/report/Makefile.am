libapps_la_SOURCES += \
	apps/common/report/gallery.c \
	apps/common/report/gallery.h \
	apps/common/report/gnuplot.c \
	apps/common/report/gnuplot.h \
	apps/common/report/page.c \
	apps/common/report/page.h \
	apps/common/report/plain_text.c \
	apps/common/report/plain_text.h \
	apps/common/report/plot.c \
	apps/common/report/plot.h
