/* The first visible sheet of an .xlsx workbook, as CSV with a line for each of its rows. */
#ifndef APPS_COMMON_TABLE_WORKBOOK_H
#define APPS_COMMON_TABLE_WORKBOOK_H

#include "packed.h"

/* A zip archive that is no workbook gives no bytes. The caller frees them. */
int workbook_to_csv(const char *name, byte_run zip, byte_run *csv);

#endif
