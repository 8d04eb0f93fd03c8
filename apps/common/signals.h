#ifndef APPS_COMMON_SIGNALS_H
#define APPS_COMMON_SIGNALS_H

#include <stdbool.h>

/* Turns SIGPIPE and SIGXFSZ into write errors, so that `funcentric ... | head` loses no results. */
void signals_outlive_failed_writes(void);

/* Makes SIGTERM, SIGINT and SIGUSR1 a request to save and stop, and a second SIGINT the end. */
void signals_request_stops(bool speaks);

#endif
