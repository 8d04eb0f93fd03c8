/* The headings of a table of positions. Private to this folder. */
#ifndef APPS_BOUSSINESQ_INPUT_COLUMNS_H
#define APPS_BOUSSINESQ_INPUT_COLUMNS_H

#include "source.h"

/* Whether the first row holds no number. */
bool columns_have_header(const table *sheet);

/* The one column whose heading has this role, or TABLE_NONE if there are none or several. */
size_t columns_find(const table *sheet, name_role role);

/* The unit that the heading of a coordinate states or implies. */
raster_unit columns_unit(const table *sheet, size_t column);

#endif
