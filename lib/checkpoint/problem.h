/* Compares two descriptions of a problem, each made of `name=value` lines in any order. */
#ifndef FNC_PROBLEM_H
#define FNC_PROBLEM_H

#include <stdbool.h>
#include <stddef.h>

/* Returns whether they differ, and then says how in `text`. */
bool problem_differences(const char *earlier, size_t earlier_size, const char *now, char *text,
                         size_t size);

#endif
