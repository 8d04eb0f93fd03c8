/* What is run for each case: the command line and the deck, checked before anything starts. */
#ifndef APPS_SWEEP_PROGRAM_H
#define APPS_SWEEP_PROGRAM_H

#include "deck.h"

#include <limits.h>

typedef struct program {
    word_list line; /* borrowed */
    deck files;
    bool in_own_folders;
    char path[PATH_MAX]; /* of the executable, or "" where it depends on the case */
} program;

/* With the rest filled in: checks the line, finds the executable and warns of likely slips. */
int program_prepare(program *swept, run_context *run, const study *plan);

/* One case's arguments, ending with NULL; or NULL with a message. */
char **program_arguments(const program *swept, const study *plan, case_values given);
void program_free_arguments(char **arguments);

/* Finds the executable that `word` names, by a path that holds in a case's folder too. */
int program_locate(const program *swept, const char *word, char path[PATH_MAX]);

/* Prints one case's command line so that a shell would read the same arguments. */
int program_print(const program *swept, const study *plan, case_values given, FILE *stream);

#endif
