#ifndef APPS_COMMON_REPORT_GNUPLOT_H
#define APPS_COMMON_REPORT_GNUPLOT_H

#include <sys/types.h>

typedef enum gnuplot_end { GNUPLOT_DONE, GNUPLOT_FAILED, GNUPLOT_UNUSABLE } gnuplot_end;

typedef struct gnuplot_job {
    pid_t child;
    int error; /* the errno, if it could not be started */
    double deadline;
} gnuplot_job;

/* Starts the script in its own folder, and silently. */
gnuplot_job gnuplot_start(const char *script_path);

/* Unless it is done, fnc_error_message() says why. It is unusable if it could not be started or has
 * to be stopped. */
gnuplot_end gnuplot_finish(gnuplot_job job);

#endif
