/* The ready-made methods for walkers of one size. */
#ifndef FNC_ARRAY_H
#define FNC_ARRAY_H

#include <funcentric.h>
#include <stdbool.h>

/* Fills in the methods that are NULL, but for create. */
void array_complete_methods(fnc_walker_methods *methods);

/* Whether the methods are the ready-made ones. */
bool array_supplies_all(const fnc_walker_methods *methods);

int array_create(size_t walker_size, void **walkers);

/* The array's markers, or NULL unless the methods take them from there. */
double *array_markers(const fnc_walker_methods *methods, void *walkers);

#endif
