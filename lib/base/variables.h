/* Reading environment variables, and setting them for a while. */
#ifndef FNC_VARIABLES_H
#define FNC_VARIABLES_H

/* NULL if it is unset or empty. */
const char *variable_text(const char *name);

/* -1 if it is unset, or is not a whole number from 0 to a million. */
int variable_count(const char *name);

enum { MOST_LOANS = 24 };

/* All zero is none. */
typedef struct environment_loan {
    int count;
    const char *names[MOST_LOANS];
    char *old_values[MOST_LOANS];
} environment_loan;

/* Sets a variable until environment_restore, so that the user's children never see it. */
void environment_override(environment_loan *loan, const char *name, const char *value);

/* The same, unless the user has set it. */
void environment_default(environment_loan *loan, const char *name, const char *value);

void environment_restore(environment_loan *loan);

/* hwloc, which MPI and StarPU also use, would call on X servers and load OpenCL drivers that
 * install signal handlers. */
void environment_spare_hwloc(environment_loan *loan);

#endif
