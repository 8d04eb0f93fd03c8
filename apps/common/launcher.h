/* What can be known about mpirun without the runtime. */
#ifndef APPS_COMMON_LAUNCHER_H
#define APPS_COMMON_LAUNCHER_H

#include <stdbool.h>

bool launcher_is_present(void);

/* Whether this process is rank 0, or was started without a launcher. */
bool launcher_is_first_rank(void);

/* The width of the terminal that shows standard error, also by way of mpirun; 0 if none does. */
int launcher_terminal_columns(void);

#endif
