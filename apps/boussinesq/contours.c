#include "contours.h"

#include <math.h>

enum { MOST_LINES = 12 };

typedef struct point {
    double x, y; /* in pixels */
} point;

/* The labels stand near the line from the source to the farthest corner. */
typedef struct ray {
    point from, along;
} ray;

time_unit time_unit_for(double seconds) {
    return seconds > 3 * 3600 ? (time_unit){"h", 3600}
           : seconds > 300    ? (time_unit){"min", 60}
                              : (time_unit){"s", 1};
}

static double round_interval(double latest) {
    double rough = latest / MOST_LINES, decade = pow(10, floor(log10(rough)));
    return decade * (rough <= decade ? 1 : rough <= 2 * decade ? 2 : rough <= 5 * decade ? 5 : 10);
}

static ray ray_of(const thin_field *times) {
    point sum = {0, 0};
    double total = 0, latest = thin_field_quantile(times, 1);
    for (int64_t j = 0, k = 0; j < times->rows; j++)
        for (int64_t i = 0; i < times->columns; i++, k++) {
            double weight = isnan(times->values[k]) ? 0 : pow(1 - times->values[k] / latest, 32);
            sum = (point){sum.x + weight * (double)i, sum.y + weight * (double)j};
            total += weight;
        }
    point from = {sum.x / total, sum.y / total};
    double width = (double)times->columns, height = (double)times->rows;
    return (ray){
        from,
        {(2 * from.x < width ? width : 0) - from.x, (2 * from.y < height ? height : 0) - from.y}};
}

static double distance_from(ray line, point place) {
    point apart = {place.x - line.from.x, place.y - line.from.y};
    bool is_behind = apart.x * line.along.x + apart.y * line.along.y < 0;
    return fabs(apart.x * line.along.y - apart.y * line.along.x) + (is_behind ? 1e9 : 0);
}

/* Where the level crosses the sides of the square of four pixels from (i, j). */
static int find_crossings(const thin_field *times, int64_t i, int64_t j, double level,
                          point found[4]) {
    static const int corners[5][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}};
    int count = 0;
    for (int side = 0; side < 4; side++) {
        const int *from = corners[side], *to = corners[side + 1];
        double first = times->values[i + from[0] + times->columns * (j + from[1])];
        double second = times->values[i + to[0] + times->columns * (j + to[1])];
        if (!((first < level && second >= level) || (first >= level && second < level)))
            continue;
        double part = (level - first) / (second - first);
        found[count++] = (point){(double)(i + from[0]) + part * (to[0] - from[0]),
                                 (double)(j + from[1]) + part * (to[1] - from[1])};
    }
    return count;
}

/* Returns the place for the line's label, which is NaN if there is no line. */
static point put_line(FILE *script, const thin_field *times, double level, ray labels,
                      raster_axis x, raster_axis y) {
    point best = {NAN, NAN}, ends[4];
    for (int64_t j = 0; j + 1 < times->rows; j++)
        for (int64_t i = 0; i + 1 < times->columns; i++)
            for (int k = 0, count = find_crossings(times, i, j, level, ends); k + 1 < count;
                 k += 2) {
                fprintf(script, "%.10g %.10g %.4g %.4g\n", raster_at(x, ends[k].x),
                        raster_at(y, ends[k].y), (ends[k + 1].x - ends[k].x) * x.step,
                        (ends[k + 1].y - ends[k].y) * y.step);
                if (!(distance_from(labels, best) <= distance_from(labels, ends[k])))
                    best = ends[k];
            }
    return best;
}

bool contours_put(FILE *script, const thin_field *times, time_unit unit, raster_axis x,
                  raster_axis y) {
    double interval = round_interval(thin_field_quantile(times, 1));
    ray labels = ray_of(times);
    point places[MOST_LINES];
    fputs("$contours << END\n", script);
    for (int line = 0; line < MOST_LINES; line++)
        places[line] = put_line(script, times, interval * (line + 1), labels, x, y);
    fputs("END\n", script);
    bool any = false;
    for (int line = 0; line < MOST_LINES; line++) {
        if (isnan(places[line].x))
            continue;
        any = true;
        fprintf(script, "set label '%g %s' at %.10e, %.10e center front boxed font ',12'\n",
                interval * (line + 1), unit.name, raster_at(x, places[line].x),
                raster_at(y, places[line].y));
    }
    return any;
}
