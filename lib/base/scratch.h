/* Private temporary folders. */
#ifndef FNC_SCRATCH_H
#define FNC_SCRATCH_H

#include <stdbool.h>

typedef struct scratch_folder {
    char path[160]; /* "" for none. StarPU cuts longer paths short */
} scratch_folder;

/* Makes one in the first of the usual places where `fill` succeeds. That may be NULL. */
bool scratch_make(scratch_folder *folder, bool (*fill)(const char *path, const void *context),
                  const void *context);

/* With all that it holds. */
void scratch_remove(scratch_folder *folder);

#endif
