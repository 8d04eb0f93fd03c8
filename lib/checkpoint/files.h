/* Files in a checkpoint folder. Functions that return an int return 0 or an errno. */
#ifndef FNC_FILES_H
#define FNC_FILES_H

#include "lib/checkpoint/format.h"

/* Opens the folder, making it and its parents if need be. */
int folder_open(const char *path, int *folder);

/* Maps a whole file. */
int file_map(int folder, const char *name, file_reader *reader);
void file_unmap(file_reader *reader);

/* Starts the next version of a file beside it, with the format's header. */
int file_begin(int folder, const char *name, file_writer *writer);

/* Syncs the new version and puts it in place of the old; or, after an error, removes it. */
int file_commit(int folder, const char *name, file_writer *writer, int error);

#endif
