/* The finished cases of a ledger as CSV, by index. */
#ifndef APPS_SWEEP_RESULTS_TABLE_H
#define APPS_SWEEP_RESULTS_TABLE_H

#include "apps/common/csv_writer.h"
#include "ledger.h"

/* `outputs` gets the number of columns that the program filled. */
int results_table_put(csv_writer *csv, ledger *book, int64_t *outputs);

/* The same into a file. */
int results_table_write(const char *path, ledger *book, int64_t *outputs);

#endif
