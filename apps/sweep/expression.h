/* Regular expressions: POSIX's extended ones, and the \d, \s and \w that people know from Python.
 */
#ifndef APPS_SWEEP_EXPRESSION_H
#define APPS_SWEEP_EXPRESSION_H

#include <regex.h>
#include <stdio.h>

int expression_compile(regex_t *compiled, const char *text);

/* The first group of the last match, or all of the match if there is no group. It looks at a line
 * at a time. The caller frees it; NULL if nothing matches. */
char *expression_last_match(const regex_t *compiled, FILE *file);

#endif
