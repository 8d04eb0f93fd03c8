/* libFuzzer target for the checkpoint framing, the journal and the comparison of problems. No
 * fuzzer guesses a checksum, so the input is also cut into records that are given right ones. */
#include "lib/checkpoint/problem.h"
#include "lib/sweep/journal_reader.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { INPUTS = 20 };

static void read_journal(const char *bytes, size_t size, bool wants_failures) {
    file_reader file = {.bytes = bytes, .size = size};
    output_store found = {0};
    range_set missing = {0};
    if (format_read_header(&file, "input") == 0 &&
        journal_read(file, (journal_query){INPUTS, 0, wants_failures}, &found, &missing) == 0) {
        if (found.count + missing.total != INPUTS)
            abort();
        for (size_t i = 0; i < found.length; i++)
            journal_fetch(&found.runs[i]);
    }
    output_store_free(&found);
    range_set_free(&missing);
}

/* A record is a byte for its index, a byte for its words, and a byte for each word. */
static void read_framed(const uint8_t *bytes, size_t size) {
    file_writer writer = {memfd_create("journal", 0), 0};
    format_write_header(&writer);
    for (size_t next = 0; next + 2 <= size;) {
        uint64_t index = bytes[next++] % (INPUTS + 2), words[32] = {0};
        size_t count = bytes[next++] % 32;
        for (size_t i = 0; i < count && next < size; i++)
            words[i] = (uint64_t)(int8_t)bytes[next++];
        format_write_record(&writer, RECORD_OUTPUTS, index, words,
                            count * sizeof *words - (count && size % 7 == 0));
    }
    char *file = malloc(writer.position);
    if (file && pread(writer.file, file, writer.position, 0) == (ssize_t)writer.position)
        read_journal(file, writer.position, size & 1);
    free(file);
    close(writer.file);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    read_journal((const char *)bytes, size, true);
    read_framed(bytes, size);
    char differences[64], *text = strndup((const char *)bytes, size);
    if (text && problem_differences(text, strlen(text), text, differences, sizeof differences))
        abort();
    problem_differences((const char *)bytes, size, "seed=1\nblocks=2\n", differences,
                        sizeof differences);
    free(text);
    return 0;
}
