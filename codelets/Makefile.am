libfuncentric_la_SOURCES += \
	codelets/cost_model.c \
	codelets/cost_model.h \
	codelets/evaluate.c \
	codelets/evaluate.h \
	codelets/records.c \
	codelets/records.h
