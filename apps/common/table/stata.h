/* Stata's .dta files, through ReadStat. */
#ifndef APPS_COMMON_TABLE_STATA_H
#define APPS_COMMON_TABLE_STATA_H

#include "packed.h"

bool stata_recognise(byte_run content);

/* A value that has a label is written as that label, as Stata's own export does. Text keeps the
 * file's encoding. The caller frees the bytes. */
int stata_to_csv(const char *name, byte_run content, byte_run *csv);

#endif
