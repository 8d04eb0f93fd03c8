/* Shows progress: a bar on a terminal, or an occasional line in a log. */
#include "lib/process/launcher.h"

#include <funcentric.h>
#include <math.h>
#include <stdio.h>

/* Short runs show nothing. Log lines come at doubling times, and then at a steady pace. */
#define FIRST_BAR_SECONDS 0.2
#define FIRST_LINE_SECONDS 5.0
#define LONGEST_SILENCE_SECONDS 300.0

enum { BAR_CELLS = 30, TEXT_SIZE = 48 };

/* There is one standard error, so there is one bar. */
static struct {
    bool begun;
    int columns;   /* of the terminal, or 0 for a log */
    int drawn;     /* the width of the bar now on the screen */
    double latest; /* the seconds of the last report */
    double logged; /* and of the last line */
    bool moving;
    fnc_progress head_start;
} bar;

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

static void draw_bar(const char *label, double fraction, const char *left) {
    char cells[BAR_CELLS + 1] = "";
    for (int i = 0; i < BAR_CELLS; i++)
        cells[i] = i < (int)(fraction * BAR_CELLS) ? '#' : '.';
    char line[160];
    int percent = (int)(100 * fraction);
    int width = snprintf(line, sizeof line, "%s [%s] %3d%%, %s left", label, cells, percent, left);
    if (width >= bar.columns)
        width = snprintf(line, sizeof line, "%3d%%, %s left", percent, left);
    /* Padding covers a longer line before it. A line that wrapped could not be redrawn. */
    bar.drawn = (int)fmin(fmax(width, bar.drawn), bar.columns - 1);
    fprintf(stderr, "\r%-*.*s", bar.drawn, bar.drawn, line);
}

static void log_line(const char *label, double fraction, double seconds, const char *left) {
    double silence = fmin(fmax(bar.logged, FIRST_LINE_SECONDS), LONGEST_SILENCE_SECONDS);
    if (seconds < bar.logged + silence)
        return;
    bar.logged = seconds;
    char elapsed[TEXT_SIZE];
    format_duration(elapsed, seconds);
    fprintf(stderr, "%s: %d%% after %s, %s left\n", label, (int)(100 * fraction), elapsed, left);
}

/* A long call may resume midway, which shows only when it first reports a fraction. The time left
 * is then judged from there on. */
static void note_head_start(const fnc_progress *progress) {
    if (bar.moving || progress->done <= progress->resumed)
        return;
    bar.moving = true;
    if (progress->done != floor(progress->done))
        bar.head_start = *progress;
}

int fnc_show_progress(void *label, const fnc_progress *progress) {
    if (!bar.begun || progress->seconds < bar.latest) {
        fnc_clear_progress();
        bar = (__typeof__(bar)){.begun = true, .columns = launcher_terminal_columns()};
    }
    bar.latest = progress->seconds;
    note_head_start(progress);
    if (progress->seconds < FIRST_BAR_SECONDS)
        return FNC_OK;
    double fraction = progress->total > 0 ? fmin(progress->done / progress->total, 1) : 1;
    char left[TEXT_SIZE];
    format_time_left(left, progress, &bar.head_start);
    if (bar.columns)
        draw_bar(label ? label : "progress", fraction, left);
    else
        log_line(label ? label : "progress", fraction, progress->seconds, left);
    fflush(stderr);
    return FNC_OK;
}

void fnc_clear_progress(void) {
    if (!bar.drawn)
        return;
    fprintf(stderr, "\r%*s\r", bar.drawn, "");
    fflush(stderr);
    bar.drawn = 0;
}
