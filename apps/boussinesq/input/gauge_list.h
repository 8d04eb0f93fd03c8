/* A table of named points: the columns name, x and y. */
#ifndef APPS_BOUSSINESQ_INPUT_GAUGE_LIST_H
#define APPS_BOUSSINESQ_INPUT_GAUGE_LIST_H

#include "raster.h"

enum { GAUGE_LIST_MAX = 10000 };

typedef struct listed_gauge {
    const char *name;
    double x, y;
    size_t line;
} listed_gauge;

typedef struct gauge_list {
    listed_gauge *gauges;
    size_t count;
    raster_unit unit; /* where the headings state one */
    table sheet;      /* holds the names */
} gauge_list;

/* The result needs gauge_list_free after a failure too. */
int gauge_list_parse(const text *content, const table_options *options, gauge_list *result);
void gauge_list_free(gauge_list *list);

#endif
