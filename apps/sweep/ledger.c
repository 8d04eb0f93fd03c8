#include "ledger.h"

#include "apps/common/own_folder.h"
#include "outcome.h"
#include "study.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define FIRST_LINE "funcentric cases 1\n"
#define NEW ".new"

enum { CHECKSUM_DIGITS = 16, LONGEST_HEAD = 96 };

static int cannot(const char *action, const ledger *book) {
    return fnc_fail("cannot %s %s: %s", action, book->path, strerror(errno));
}

static uint64_t checksum(const char *head, const ledger_record *record) {
    uint64_t sum = fnc_fingerprint(head, strlen(head), 0);
    sum = fnc_fingerprint(record->text, strlen(record->text) + 1, sum);
    return fnc_fingerprint(record->values_size ? record->values : "", record->values_size, sum);
}

/* Reads the record at which the file stands, and returns its length; 0 if it is not whole. */
static int64_t read_record(ledger *book, ledger_record *record) {
    char line[LONGEST_HEAD], *next;
    if (!fgets(line, sizeof line, book->file) || strlen(line) < CHECKSUM_DIGITS + 2)
        return 0;
    uint64_t sum = strtoull(line, &next, 16);
    const char *head = line + CHECKSUM_DIGITS + 1;
    *record = (ledger_record){.kind = *head, .index = strtoll(head + 1, &next, 10)};
    record->key = strtoull(next, &next, 16);
    uint64_t size = strtoull(next, &next, 10);
    if (*next != '\n' || size > (uint64_t)book->end || record->index < 0 ||
        record->index >= STUDY_MAX_CASES)
        return 0;
    if (size >= book->room) {
        free(book->buffer);
        book->buffer = malloc(2 * size + 1);
        book->room = book->buffer ? 2 * size + 1 : 0;
    }
    if (!book->buffer || fread(book->buffer, 1, size + 1, book->file) != size + 1 ||
        !memchr(book->buffer, 0, size))
        return 0;
    record->text = book->buffer;
    record->values = record->text + strlen(record->text) + 1;
    record->values_size = record->text + size - record->values;
    return checksum(head, record) == sum ? (int64_t)(strlen(line) + size + 1) : 0;
}

/* Steps over damage a line at a time. *offset is where the record starts, and *length its length,
 * which is 0 when the file must be sought. */
static bool next_record(ledger *book, int64_t *offset, int64_t *length, ledger_record *record) {
    if (!book->file || (*length == 0 && fseeko(book->file, *offset, SEEK_SET)))
        return false;
    for (*offset += *length; *offset < book->end;) {
        if ((*length = read_record(book, record)))
            return true;
        if (fseeko(book->file, *offset, SEEK_SET))
            return false;
        for (int byte = 0; byte != '\n' && byte != EOF; ++*offset)
            byte = getc(book->file);
    }
    return false;
}

static int make_room(ledger *book, int64_t index) {
    if (index >= book->capacity) {
        int64_t capacity = index + index / 2 + 1024;
        int64_t *offsets = reallocarray(book->offsets, capacity, sizeof *offsets);
        book->offsets = offsets ? offsets : book->offsets;
        uint8_t *states = offsets ? realloc(book->states, capacity) : NULL;
        if (!states)
            return fnc_fail("out of memory");
        book->states = states;
        book->capacity = capacity;
    }
    for (; book->count <= index; book->in_state[CASE_ABSENT]++)
        book->states[book->count++] = CASE_ABSENT;
    return 0;
}

void ledger_set_state(ledger *book, int64_t index, case_state state) {
    book->in_state[book->states[index]]--;
    book->in_state[book->states[index] = state]++;
}

static int take_note(ledger *book, const ledger_record *record, int64_t offset) {
    if (record->kind == RECORD_STUDY && !book->description)
        book->description = json_loads(record->text, 0, NULL);
    if (record->kind != RECORD_CASE && record->kind != RECORD_DROPPED)
        return 0;
    FNC_TRY(make_room(book, record->index));
    book->offsets[record->index] = offset;
    ledger_set_state(book, record->index,
                     record->kind == RECORD_DROPPED          ? CASE_DROPPED
                     : !record->text[0]                      ? CASE_WAITING
                     : outcome_text_is_ok(record->text)      ? CASE_OK
                     : outcome_text_is_skipped(record->text) ? CASE_SKIPPED
                                                             : CASE_FAILED);
    return 0;
}

int ledger_load(ledger *book, const char *folder) {
    *book = (ledger){0};
    snprintf(book->path, sizeof book->path, "%s/" LEDGER_FILE, folder);
    struct stat facts;
    if (!(book->file = fopen(book->path, "re")) || fstat(fileno(book->file), &facts))
        return errno == ENOENT || errno == ENOTDIR ? 0 : cannot("read", book);
    book->end = facts.st_size;
    char line[LONGEST_HEAD] = "";
    if (fgets(line, sizeof line, book->file) &&
        strncmp(line, FIRST_LINE, strlen(FIRST_LINE) - 2) == 0 && strcmp(line, FIRST_LINE) != 0)
        return fnc_fail("%s is from a later funcentric", book->path);
    ledger_record record;
    for (int64_t offset = 0, length = 0; next_record(book, &offset, &length, &record);)
        FNC_TRY(take_note(book, &record, offset));
    return ferror(book->file) ? cannot("read", book) : 0;
}

static bool is_uncommitted(const ledger *book) {
    const char *ending = strrchr(book->path, '.');
    return ending && strcmp(ending, NEW) == 0;
}

void ledger_close(ledger *book) {
    if (book->file)
        fclose(book->file);
    if (book->writing)
        fclose(book->writing);
    if (is_uncommitted(book))
        unlink(book->path);
    json_decref(book->description);
    free(book->offsets);
    free(book->states);
    free(book->buffer);
    *book = (ledger){0};
}

int ledger_begin(ledger *book, const char *folder, json_t *description) {
    *book = (ledger){.description = json_incref(description), .end = strlen(FIRST_LINE)};
    snprintf(book->path, sizeof book->path, "%s/" LEDGER_FILE NEW, folder);
    if (!(book->writing = fopen(book->path, "we")) || !(book->file = fopen(book->path, "re")))
        return cannot("write", book);
    fputs(FIRST_LINE, book->writing);
    char *text = json_dumps(description, JSON_COMPACT);
    int status = text ? ledger_append(book, &(ledger_record){RECORD_STUDY, .text = text})
                      : fnc_fail("out of memory");
    free(text);
    return status;
}

int ledger_commit(ledger *book) {
    FNC_TRY(ledger_flush(book, true));
    char path[sizeof book->path];
    snprintf(path, sizeof path, "%.*s", (int)(strlen(book->path) - strlen(NEW)), book->path);
    if (rename(book->path, path))
        return cannot("write", book);
    memcpy(book->path, path, sizeof path);
    *strrchr(path, '/') = '\0';
    return own_folder_sync(path) ? 0 : cannot("write", book);
}

int ledger_append(ledger *book, const ledger_record *record) {
    char head[LONGEST_HEAD];
    size_t text_size = strlen(record->text) + 1, size = text_size + record->values_size;
    snprintf(head, sizeof head, "%c %" PRId64 " %" PRIx64 " %zu\n", record->kind, record->index,
             record->key, size);
    FNC_TRY(take_note(book, record, book->end));
    book->end += fprintf(book->writing, "%016" PRIx64 " %s", checksum(head, record), head) +
                 (int64_t)size + 1;
    fwrite(record->text, 1, text_size, book->writing);
    if (record->values_size)
        fwrite(record->values, 1, record->values_size, book->writing);
    fputc('\n', book->writing);
    return ferror(book->writing) ? cannot("write", book) : 0;
}

int ledger_flush(ledger *book, bool to_disk) {
    if (book->writing &&
        (fflush(book->writing) || (to_disk && fdatasync(fileno(book->writing)) && errno != EINVAL)))
        return cannot("write", book);
    return 0;
}

int ledger_get(ledger *book, int64_t index, ledger_record *record) {
    FNC_TRY(ledger_flush(book, false));
    if (fseeko(book->file, book->offsets[index], SEEK_SET) || !read_record(book, record))
        return INPUT_FAIL("cannot read case %" PRId64 " from %s", index, book->path);
    return 0;
}

bool ledger_next_attempt(ledger *book, int64_t *offset, ledger_record *record) {
    for (int64_t length = 0;
         !ledger_flush(book, false) && next_record(book, offset, &length, record);) {
        if (record->kind == RECORD_ATTEMPT) {
            *offset += length;
            return true;
        }
    }
    return false;
}
