/* A folder in --out that is written in place. A mark in it keeps --overwrite from emptying a
 * folder of the user's that has the same name. Each call fails as fnc_fail does. */
#ifndef APPS_COMMON_OWN_FOLDER_H
#define APPS_COMMON_OWN_FOLDER_H

#include <stdbool.h>

/* True also where there is no such folder. */
bool own_folder_is_empty(const char *path);

/* Fails if the folder holds anything and was not made by own_folder_renew. */
int own_folder_check(const char *path);

/* Makes the folder, or removes all that it holds. */
int own_folder_renew(const char *path);

/* Removes a folder that lies in one of these, if it is there, and follows no link. */
int own_folder_remove_inner(const char *path);

/* Waits until the names in the folder are on the disk. Returns false, with errno, if it cannot. */
bool own_folder_sync(const char *path);

/* Does nothing to a folder without the mark. */
int own_folder_remove(const char *path);

#endif
