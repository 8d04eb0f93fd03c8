/* The parts that gnuplot scripts share. Lengths are pixels from the top left corner. */
#ifndef APPS_COMMON_REPORT_PLOT_H
#define APPS_COMMON_REPORT_PLOT_H

#include "plain_text.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

/* Line types 1 to PLOT_COLOURS differ in colour and in point; the next one is grey. */
enum { PLOT_WIDTH = 800, PLOT_COLOURS = 8, PLOT_GREY = PLOT_COLOURS + 1 };

typedef struct plot_box {
    int left, top, width, height;
} plot_box;

typedef struct plot_span {
    double low, high;
} plot_span;

#define PLOT_NO_SPAN ((plot_span){INFINITY, -INFINITY})

/* The terminal and the house style. */
void plot_begin(FILE *script, const char *name, int height, bool animated);

/* Where the next plot's axes go. */
void plot_place(FILE *script, plot_box box);

/* Puts the next plot's key in rows across the top of the picture. `title` may be NULL. */
void plot_key_on_top(FILE *script, const char *title, int entries);
int plot_key_rows(int entries);

/* Values that are not finite are passed over. */
void plot_include(plot_span *span, double value);

/* The span with a margin, and never empty. */
plot_span plot_padded(plot_span span);

/* Sets the range of "x" or "y" to the padded span, with about `tics` round tics. */
void plot_axis(FILE *script, const char *axis, plot_span span, int tics);

/* Of `count` things, how many to show, and which is the `place`th of those: evenly spread, with
 * the first and the last. */
int64_t plot_shown(int64_t count, int64_t most);
int64_t plot_pick(int64_t place, int64_t shown, int64_t count);

enum { CURVE_BINS = 700 };

typedef struct curve_point {
    double x, y;
} curve_point;

/* A long curve, thinned to the lowest and highest point of each stretch so that no peak is lost.
 * Start with all zero but `count`, the number of points to come. */
typedef struct thin_curve {
    int64_t count, added;
    int bins;
    curve_point low[CURVE_BINS], high[CURVE_BINS];
} thin_curve;

void curve_add(thin_curve *curve, double x, double y);

/* Writes the data block $curveNUMBER, and widens `heights` to hold it. */
void curve_put(FILE *script, const thin_curve *curve, int number, plot_span *heights);

#endif
