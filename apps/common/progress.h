/* Shows progress: a bar on a terminal, or an occasional line in a log. */
#ifndef APPS_COMMON_PROGRESS_H
#define APPS_COMMON_PROGRESS_H

#include <funcentric.h>
#include <stdbool.h>
#include <stdio.h>

typedef struct progress_meter {
    FILE *stream; /* NULL shows nothing */
    const char *label;
    int columns;   /* of the terminal, or 0 for a log */
    int drawn;     /* the width of the bar now on the screen */
    double logged; /* when the last line was written, in seconds */
    /* Long calls resume midway, which the library cannot see: the first report then sets it. */
    bool hidden_head_start;
    fnc_progress head_start;
} progress_meter;

/* An fnc_progress_fn whose `user` is a progress_meter. */
int progress_show(void *user, const fnc_progress *progress);

/* Takes the bar off the screen, so that other text can follow. */
void progress_clear(progress_meter *meter);

#endif
