#include "progress.h"

#include <math.h>

/* Short runs show nothing. Log lines come at doubling times, and then at a steady pace. */
#define FIRST_BAR_SECONDS 0.2
#define FIRST_LINE_SECONDS 5.0
#define LONGEST_SILENCE_SECONDS 300.0

enum { BAR_CELLS = 30, TEXT_SIZE = 48 };

static void format_duration(char text[TEXT_SIZE], double seconds) {
    double whole = round(seconds);
    if (whole < 60)
        snprintf(text, TEXT_SIZE, "%.0f s", whole);
    else if (whole < 3600)
        snprintf(text, TEXT_SIZE, "%.0f min %.0f s", floor(whole / 60), fmod(whole, 60));
    else
        snprintf(text, TEXT_SIZE, "%.6g h %.0f min", floor(whole / 3600),
                 floor(fmod(whole, 3600) / 60));
}

static void format_time_left(char text[TEXT_SIZE], const fnc_progress *now,
                             const fnc_progress *head_start) {
    double made = now->done - fmax(now->resumed, head_start->done);
    double seconds = now->seconds - head_start->seconds;
    if (made > 0 || now->done >= now->total)
        format_duration(text, made > 0 ? seconds * fmax(now->total - now->done, 0) / made : 0);
    else
        snprintf(text, TEXT_SIZE, "unknown time");
}

static void draw_bar(progress_meter *meter, double fraction, const char *left) {
    char cells[BAR_CELLS + 1] = "";
    for (int i = 0; i < BAR_CELLS; i++)
        cells[i] = i < (int)(fraction * BAR_CELLS) ? '#' : '.';
    char line[160];
    int percent = (int)(100 * fraction);
    int width =
        snprintf(line, sizeof line, "%s [%s] %3d%%, %s left", meter->label, cells, percent, left);
    if (width >= meter->columns)
        width = snprintf(line, sizeof line, "%3d%%, %s left", percent, left);
    /* Padding covers a longer line before it. A line that wrapped could not be redrawn. */
    meter->drawn = (int)fmin(fmax(width, meter->drawn), meter->columns - 1);
    fprintf(meter->stream, "\r%-*.*s", meter->drawn, meter->drawn, line);
}

static void log_line(progress_meter *meter, double fraction, double seconds, const char *left) {
    double silence = fmin(fmax(meter->logged, FIRST_LINE_SECONDS), LONGEST_SILENCE_SECONDS);
    if (seconds < meter->logged + silence)
        return;
    meter->logged = seconds;
    char elapsed[TEXT_SIZE];
    format_duration(elapsed, seconds);
    fprintf(meter->stream, "%s: %d%% after %s, %s left\n", meter->label, (int)(100 * fraction),
            elapsed, left);
}

int progress_show(void *user, const fnc_progress *progress) {
    progress_meter *meter = user;
    if (meter->hidden_head_start && progress->done > progress->resumed) {
        meter->head_start = *progress;
        meter->hidden_head_start = false;
    }
    if (!meter->stream || progress->seconds < FIRST_BAR_SECONDS)
        return 0;
    double fraction = progress->total > 0 ? fmin(progress->done / progress->total, 1) : 1;
    char left[TEXT_SIZE];
    format_time_left(left, progress, &meter->head_start);
    if (meter->columns)
        draw_bar(meter, fraction, left);
    else
        log_line(meter, fraction, progress->seconds, left);
    fflush(meter->stream);
    return 0;
}

void progress_clear(progress_meter *meter) {
    if (!meter->drawn)
        return;
    fprintf(meter->stream, "\r%*s\r", meter->drawn, "");
    fflush(meter->stream);
    meter->drawn = 0;
}
