/* --extract and --json: outputs from the files of a case, or from what it printed. */
#ifndef APPS_SWEEP_EXTRACTION_H
#define APPS_SWEEP_EXTRACTION_H

#include "capture.h"
#include "outcome.h"
#include "pattern.h"
#include "words.h"

#include <regex.h>

typedef struct extraction {
    char *name; /* NULL for JSON, which names its own outputs */
    char *file; /* may hold fields; "" for standard output */
    regex_t expression;
    bool is_compiled;
} extraction;

typedef struct extractions {
    extraction *all;
    size_t count;
    bool need_files;
} extractions;

/* One attempt's files, and when each was last written before it began. */
typedef struct extraction_files {
    struct extraction_file {
        char *path;
        struct timespec earlier; /* zero if it was not there */
    } * all;
    size_t count;
} extraction_files;

/* Call extractions_free even after a failure. */
int extractions_read(extractions *wanted, word_list extracts, word_list json_files,
                     const study *plan, run_context *run);
void extractions_free(extractions *wanted);

/* Before the folder is laid out. Call extraction_files_free even after a failure. */
int extraction_files_find(extraction_files *files, const extractions *wanted, const study *plan,
                          case_values given, const char *folder);
void extraction_files_free(extraction_files *files);

/* Sets the outputs. If a case that is ok lacks one, its remark says so. */
void extractions_apply(const extractions *wanted, const extraction_files *files, capture *printed,
                       outcome *ending);

#endif
