/* An append-only file for what has been recorded, which unlike fields.nc outlives a kill. It is
 * read back from the start, cut there, and then written. With no file every call does nothing. */
#ifndef APPS_BOUSSINESQ_SPOOL_H
#define APPS_BOUSSINESQ_SPOOL_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

typedef struct spool {
    FILE *file;
    const char *folder;
    uint64_t hash;  /* of the pieces read and written, each seeding the next */
    int64_t synced; /* bytes that a checkpoint may rely on, or -1 until the spool is cut */
    int error;      /* the first in writing */
} spool;

/* Each status is as from fnc_fail. Call spool_close even after a failure. */
int spool_open(spool *log, const char *folder);

/* Returns false at the end of the file. */
bool spool_read(spool *log, void *piece, size_t size);

/* Drops all that has not been read. */
int spool_cut(spool *log);

/* A failure shows in spool_sync. */
void spool_write(spool *log, const void *piece, size_t size);

int spool_sync(spool *log);

/* Drops all that has not been synced. */
void spool_close(spool *log);

#endif
