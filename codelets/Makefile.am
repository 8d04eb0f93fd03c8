libfuncentric_la_SOURCES += \
	codelets/cost_model.c \
	codelets/cost_model.h \
	codelets/evaluate.c \
	codelets/evaluate.h \
	codelets/group.c \
	codelets/group.h \
	codelets/subdomain.c \
	codelets/subdomain.h \
	codelets/unit_interface.c \
	codelets/unit_interface.h \
	codelets/walkers.c \
	codelets/walkers.h
