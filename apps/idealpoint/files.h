/* The result files; doc/idealpoint.md describes them. A NULL path passes on the failure of
 * results_path. */
#ifndef APPS_IDEALPOINT_FILES_H
#define APPS_IDEALPOINT_FILES_H

#include "chamber.h"
#include "model/goodness.h"

int write_members(const char *path, const chamber *house, const posterior *fit,
                  const goodness_table *goodness);
int write_votes(const char *path, const chamber *house, const posterior *fit,
                const goodness_table *goodness);
int write_draws(const char *path, const chamber *house, const posterior *fit);

/* For a simulated legislature, after simulation_match. */
int write_true_members(const char *path, const chamber *house);
int write_true_votes(const char *path, const chamber *house);

#endif
