#ifndef APPS_COMMON_REPORT_GNUPLOT_H
#define APPS_COMMON_REPORT_GNUPLOT_H

typedef enum gnuplot_end { GNUPLOT_DONE, GNUPLOT_FAILED, GNUPLOT_UNUSABLE } gnuplot_end;

/* Runs the script in its own folder, and silently. Unless it is done, fnc_error_message() says
 * why. It is unusable if it cannot be started or has to be stopped. */
gnuplot_end gnuplot_run(const char *script_path);

#endif
