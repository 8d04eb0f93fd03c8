/* What is run for each case: the command line and the templates, checked before anything starts. */
#ifndef APPS_SWEEP_PROGRAM_H
#define APPS_SWEEP_PROGRAM_H

#include "pattern.h"

#include <limits.h>
#include <sys/types.h>

typedef struct word_list {
    const char **words;
    size_t count;
} word_list;

typedef struct template_file {
    pattern source;
    char name[NAME_MAX + 1]; /* in the case's folder */
    mode_t mode;
} template_file;

typedef struct program {
    word_list line;
    template_file *templates;
    size_t template_count;
    char path[PATH_MAX]; /* of the executable, or "" where it depends on the case */
} program;

/* Borrows `line` and the paths in `templates`. Call program_free even after a failure. */
int program_prepare(program *swept, run_context *run, const study *plan, word_list line,
                    word_list templates);
void program_free(program *swept);

/* One case's arguments, ending with NULL; or NULL with a message. */
char **program_arguments(const program *swept, const study *plan, int64_t index);
void program_free_arguments(char **arguments);

/* Finds the executable that `word` names, by a path that holds in a case's folder too. */
int program_locate(const program *swept, const char *word, char path[PATH_MAX]);

/* Prints one case's command line so that a shell would read the same arguments. */
int program_print(const program *swept, const study *plan, int64_t index, FILE *stream);

#endif
