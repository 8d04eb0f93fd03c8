/* What decides a run's results, as a JSON object of texts: each option as a user would type it.
 * Checkpoints hold these texts, so their form must not change. */
#ifndef APPS_COMMON_PROBLEM_TEXT_H
#define APPS_COMMON_PROBLEM_TEXT_H

#include "options.h"

/* Lists of options' names end with NULL, and may be NULL. */

/* Adds "--NAME", or for an operand "the NAME", for each of the named options. */
void problem_add_options(json_t *problem, const option_group *groups, const char *const *names);

/* Gives those of the named options that have no value the one in `earlier`, and lists them. */
void problem_lend_options(const json_t *earlier, const option_group *groups,
                          const char *const *names, char *list, size_t size);

/* Lines of name=value, for the caller to free; NULL if memory runs out. */
char *problem_lines(json_t *problem);

/* A hash of the text with its end, or of none. Pass 0 or an earlier hash. */
uint64_t problem_hash_text(const char *text, uint64_t earlier);

#endif
