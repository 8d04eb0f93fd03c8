/* Saves what a program prints, in bounded memory, and picks out its name=value lines. */
#ifndef APPS_SWEEP_CAPTURE_H
#define APPS_SWEEP_CAPTURE_H

#include <jansson.h>
#include <stdbool.h>
#include <stdio.h>

enum { CAPTURE_LONGEST_LINE = 16384, CAPTURE_MOST_OUTPUTS = 1000, CAPTURE_MOST_HELD = 16384 };

typedef struct capture {
    const char *path;
    int file;        /* -1 until there is something to save, since making a file takes time */
    int error;       /* the errno of a failed write, or 0 */
    json_t *outputs; /* borrowed; NULL where lines are not wanted */
    bool overflowed; /* an output was left out for its length or their number */
    bool holds;      /* all that was printed is in `held`, and there is no file */
    size_t line_length, held_size;
    char line[CAPTURE_LONGEST_LINE + 2], held[CAPTURE_MOST_HELD];
} capture;

/* Removes what an earlier attempt left at `path`. With `holds`, a little output stays in memory. */
void capture_begin(capture *stream, const char *path, json_t *outputs, bool holds);
void capture_add(capture *stream, const char *bytes, size_t size);

/* Reads the last line, if nothing ended it. */
void capture_finish_line(capture *stream);

/* Puts what is held into the file after all. */
void capture_release(capture *stream);

/* All that was printed, for the caller to close; NULL if that was nothing. */
FILE *capture_reopen(capture *stream);

/* Fails if not all could be saved. */
int capture_end(capture *stream);

/* Sets an output, unless there are too many. Returns whether there was room. */
bool capture_set_output(json_t *outputs, const char *name, char *value);

#endif
