/* What is kept of an attempt beside its outcome: a record in the ledger, and packed output. */
#ifndef APPS_SWEEP_ATTEMPTS_H
#define APPS_SWEEP_ATTEMPTS_H

#include "case.h"
#include "ledger.h"

/* `reply` is NULL if the helper was lost. */
int attempts_record(ledger *book, int64_t index, const receipt *reply, const char *host,
                    const outcome *ending);

/* attempts.csv, in the order in which they ended. */
int attempts_write_table(ledger *book, const char *path);

/* Adds what the receipt holds to packed.out and packed.err, each line after its case's index. */
int attempts_pack_output(const char *folder, int64_t index, const receipt *reply);

#endif
