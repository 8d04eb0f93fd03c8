/* Reading environment variables. */
#ifndef FNC_VARIABLES_H
#define FNC_VARIABLES_H

/* NULL if it is unset or empty. */
const char *variable_text(const char *name);

/* -1 if it is unset, or is not a whole number from 0 to a million. */
int variable_count(const char *name);

#endif
