/* Saves what a program prints, in bounded memory, and picks out its name=value lines. */
#ifndef APPS_SWEEP_CAPTURE_H
#define APPS_SWEEP_CAPTURE_H

#include <jansson.h>
#include <stdbool.h>

enum { CAPTURE_LONGEST_LINE = 16384, CAPTURE_MOST_OUTPUTS = 1000 };

typedef struct capture {
    const char *path;
    int file;        /* -1 until there is something to save, since making a file takes time */
    int error;       /* the errno of a failed write, or 0 */
    json_t *outputs; /* borrowed; NULL where lines are not wanted */
    bool overflowed; /* an output was left out for its length or their number */
    size_t line_length;
    char line[CAPTURE_LONGEST_LINE + 2];
} capture;

/* Removes what an earlier attempt left at `path`. */
void capture_begin(capture *stream, const char *path, json_t *outputs);
void capture_add(capture *stream, const char *bytes, size_t size);

/* Fails if not all could be saved. */
int capture_end(capture *stream);

#endif
