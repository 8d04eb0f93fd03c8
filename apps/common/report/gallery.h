/* The pictures of a run: a gnuplot script for each, which holds its own data; what gnuplot draws
 * from it; and report.html. A picture that cannot be made is a note, and never fails the run. */
#ifndef APPS_COMMON_REPORT_GALLERY_H
#define APPS_COMMON_REPORT_GALLERY_H

#include "apps/common/run.h"
#include "gnuplot.h"
#include "plot.h"

/* For a command's list of files. */
#define REPORT_FILE "report.html"
#define PICTURE_FILES(name) name ".gp", name ".svg"
#define ANIMATION_FILES(name) name ".gp", name ".gif"

typedef struct picture {
    const char *name; /* of its files, without the suffix */
    const char *heading;
    int height; /* in pixels; the width is PLOT_WIDTH */
    bool animated;
} picture;

enum { GALLERY_MOST_AT_ONCE = 8, GALLERY_CAPTION_SIZE = 2048 };

typedef struct drawing {
    picture shown;
    gnuplot_job job;
    char caption[GALLERY_CAPTION_SIZE];
} drawing;

typedef struct gallery {
    run_context *run;
    FILE *page, *script;
    picture current;
    drawing begun[GALLERY_MOST_AT_ONCE];
    int begun_count, drawn;
    bool without_gnuplot;
} gallery;

/* For rank 0, once the summary is filled in. Returns false if there are to be no pictures, and
 * then needs no gallery_close. `subject` is a line under the title, or NULL. */
bool gallery_open(gallery *pictures, run_context *run, const char *title, const char *subject);

/* Returns the script, ready for data and plots, or NULL, which needs no gallery_end. */
FILE *gallery_begin(gallery *pictures, picture next);

/* Closes the script and starts drawing it, so the picture's texts must last until gallery_close.
 * The caption is plain text. */
void gallery_end(gallery *pictures, const char *caption_format, ...) FNC_PRINTF(2, 3);

/* Says that a picture was not made, for the reason in fnc_error_message(). */
void gallery_miss(gallery *pictures, const char *name);

void gallery_close(gallery *pictures);

#endif
