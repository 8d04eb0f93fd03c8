/* StarPU's environment variables: reading the user's, and lending it ours while it starts. */
#ifndef FNC_ENVIRONMENT_H
#define FNC_ENVIRONMENT_H

#include <stdbool.h>
#include <stddef.h>

/* Refuses the values that would make StarPU abort. */
int environment_check(void);

/* Copies the policy that STARPU_SCHED names, or the default. An unknown one is an error. */
int environment_scheduler(char *name, size_t size, bool has_devices);

enum { MOST_LOANS = 16 };

typedef struct environment_loan {
    int count;
    const char *names[MOST_LOANS];
    char *old_values[MOST_LOANS];
    char scratch[160]; /* StarPU cuts longer paths short */
} environment_loan;

/* Sets a variable until environment_restore, so that the user's children never see it. */
void environment_override(environment_loan *loan, const char *name, const char *value);

/* The same, unless the user has set it. */
void environment_default(environment_loan *loan, const char *name, const char *value);

/* Gives StarPU a writable folder for the files it insists on making at start. */
int environment_lend_folder(environment_loan *loan);

/* Also removes the folder. */
void environment_restore(environment_loan *loan);

#endif
