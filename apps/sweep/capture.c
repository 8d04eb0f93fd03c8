#include "capture.h"

#include "apps/common/json_values.h"
#include "apps/common/table/number.h"
#include "study.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#define BLANKS " \t\r"

void capture_begin(capture *stream, const char *path, json_t *outputs, bool holds) {
    stream->holds = holds;
    stream->held_size = 0;
    stream->path = path;
    stream->file = -1;
    stream->error = 0;
    stream->outputs = outputs;
    stream->overflowed = false;
    stream->line_length = 0;
    if (access(path, F_OK) == 0)
        unlink(path);
}

/* Few readers of CSV take Fortran's 1.5D+03. It always has the sign, which 12d4 as an id has not.
 */
static void mend_exponent(char *value) {
    char *letter = strpbrk(value, "Dd");
    if (letter && (letter[1] == '+' || letter[1] == '-') && number_parse(value, false, NULL))
        *letter = 'E';
}

bool capture_set_output(json_t *outputs, const char *name, char *value) {
    if (json_object_size(outputs) == CAPTURE_MOST_OUTPUTS && !json_object_get(outputs, name))
        return false;
    mend_exponent(value);
    /* Jansson refuses a name that is not UTF-8, which is binary data and no output. */
    json_object_set_new(outputs, name, json_from_text(value));
    return true;
}

static void end_line(capture *stream) {
    char *line = stream->line, *end = line + stream->line_length;
    bool too_long = stream->line_length > CAPTURE_LONGEST_LINE;
    stream->line_length = 0;
    *end = '\0';
    char *name = line + strspn(line, BLANKS), *name_end = name + study_name_length(name, ".-");
    char *equals = name_end + strspn(name_end, BLANKS);
    if (name == name_end || *equals != '=' || strchr(equals, '\0') != end)
        return;
    char *value = equals + 1 + strspn(equals + 1, BLANKS);
    while (end > value && strchr(BLANKS, end[-1]))
        *--end = '\0';
    *name_end = '\0';
    stream->overflowed |= too_long || !capture_set_output(stream->outputs, name, value);
}

static void scan(capture *stream, const char *bytes, size_t size) {
    for (const char *end = bytes + size; bytes < end;) {
        const char *newline = memchr(bytes, '\n', end - bytes);
        size_t length = (newline ? newline : end) - bytes;
        size_t room = CAPTURE_LONGEST_LINE + 1 - stream->line_length;
        length = length < room ? length : room;
        memcpy(stream->line + stream->line_length, bytes, length);
        stream->line_length += length;
        if (!newline)
            return;
        end_line(stream);
        bytes = newline + 1;
    }
}

/* A case that has filled the disk gives the room back, so that the others can go on. */
static void give_up_saving(capture *stream) {
    enum { KEPT_BYTES = 1 << 16 };
    stream->error = errno;
    if (lseek(stream->file, 0, SEEK_CUR) > KEPT_BYTES && ftruncate(stream->file, KEPT_BYTES))
        unlink(stream->path);
}

static void save(capture *stream, const char *bytes, size_t size) {
    if (stream->file < 0 && !stream->error) {
        stream->file = open(stream->path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
        stream->error = stream->file < 0 ? errno : 0;
    }
    for (size_t saved = 0; saved < size && !stream->error;) {
        ssize_t written = write(stream->file, bytes + saved, size - saved);
        if (written < 0)
            give_up_saving(stream);
        else
            saved += written;
    }
}

void capture_release(capture *stream) {
    if (stream->held_size > 0)
        save(stream, stream->held, stream->held_size);
    stream->holds = false;
    stream->held_size = 0;
}

void capture_add(capture *stream, const char *bytes, size_t size) {
    if (stream->outputs)
        scan(stream, bytes, size);
    if (stream->holds && size <= sizeof stream->held - stream->held_size) {
        memcpy(stream->held + stream->held_size, bytes, size);
        stream->held_size += size;
        return;
    }
    capture_release(stream);
    save(stream, bytes, size);
}

void capture_finish_line(capture *stream) {
    if (stream->line_length > 0)
        end_line(stream);
}

FILE *capture_reopen(capture *stream) {
    if (stream->held_size > 0)
        return fmemopen(stream->held, stream->held_size, "r");
    return stream->file >= 0 ? fopen(stream->path, "re") : NULL;
}

int capture_end(capture *stream) {
    if (stream->file >= 0 && close(stream->file) && !stream->error)
        stream->error = errno;
    if (stream->error)
        return fnc_fail("cannot write %s: %s", stream->path, strerror(stream->error));
    return 0;
}
