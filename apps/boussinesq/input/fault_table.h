/* Subfaults from a plain table, from NOAA's SIFT unit sources, or from a UCSB model. */
#ifndef APPS_BOUSSINESQ_INPUT_FAULT_TABLE_H
#define APPS_BOUSSINESQ_INPUT_FAULT_TABLE_H

#include "apps/boussinesq/model/okada.h"
#include "raster.h"

enum { FAULT_MAX_SUBFAULTS = 100000 };

typedef struct fault_table {
    subfault *planes;
    size_t count;
    const char *convention; /* for a note: which point of a subfault the file gives */
} fault_table;

/* `point` is --fault-point, or NULL. Positions are in the grid's coordinates. The caller frees the
 * planes, even after a failure. */
int fault_table_parse(const text *content, const table_options *options, const char *point,
                      const raster_grid *grid, fault_table *result);

/* On a sphere of the Earth's mean radius if the grid is in degrees. */
void fault_metres_per_unit(const raster_grid *grid, double y, double metres[2]);

#endif
