/* What Open MPI's launcher is told. */
#ifndef FNC_MPIRUN_H
#define FNC_MPIRUN_H

#include "lib/base/variables.h"
#include "lib/process/hosts.h"

/* Refuses where mpirun would not start this program at all. */
int mpirun_check(const char *program);

/* This very program's command line. */
int mpirun_own_command(word_array *command);

/* The whole line. `host_file` is where the plan's hosts are written, if it has any. */
void mpirun_write_line(word_array *line, const host_plan *plan, const char *host_file,
                       char *const *command);

/* A line that runs nothing of note on the host of a host file's line. */
void mpirun_write_probe(word_array *line, const char *host);

/* Sets the variables that the user has not. mpirun's own files go in `folder`. */
void mpirun_lend_settings(environment_loan *loan, const host_plan *plan, const char *folder);

#endif
