#include "lib/base/scratch.h"

#include "lib/base/variables.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>

bool scratch_make(scratch_folder *folder, bool (*fill)(const char *path, const void *context),
                  const void *context) {
    const char *parents[] = {variable_text("TMPDIR"), "/tmp", "/dev/shm", "/var/tmp", "."};
    for (size_t i = 0; i < sizeof parents / sizeof *parents; i++) {
        if (!parents[i])
            continue;
        int length =
            snprintf(folder->path, sizeof folder->path, "%s/funcentric-XXXXXX", parents[i]);
        if (length >= (int)sizeof folder->path || !mkdtemp(folder->path))
            continue;
        if (!fill || fill(folder->path, context))
            return true;
        scratch_remove(folder);
    }
    folder->path[0] = '\0';
    return false;
}

static int remove_entry(const char *path, const struct stat *facts, int kind, struct FTW *walk) {
    (void)facts, (void)kind, (void)walk;
    remove(path);
    return 0;
}

void scratch_remove(scratch_folder *folder) {
    enum { OPEN_FOLDERS = 8 };
    if (folder->path[0])
        nftw(folder->path, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
    folder->path[0] = '\0';
}
