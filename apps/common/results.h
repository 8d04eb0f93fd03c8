/* The --out folder, which belongs to rank 0. Files are written in a hidden folder inside it and
 * take their places together, so each appears whole and never beside those of an earlier run. */
#ifndef APPS_COMMON_RESULTS_H
#define APPS_COMMON_RESULTS_H

#include <jansson.h>
#include <stdbool.h>

#define CHECKPOINT_FOLDER "checkpoint"

typedef struct results_folder results_folder;

/* Makes and locks the folder, and checks that results can go there. `names` ends with NULL and
 * lists every file that the command may write, apart from summary.json. Call results_close even
 * after a failure. */
int results_open(results_folder **opened, const char *path, const char *const *names);

/* Fails if earlier results are there, unless `overwrite` allows them to be replaced. */
int results_check_vacant(const results_folder *results, bool overwrite);

/* Checks that the run may have the folder `name`, which is written in place and not staged. One
 * that is there must be empty, or with `overwrite` have been made by results_renew_subfolder. */
int results_claim_subfolder(results_folder *results, const char *name, bool overwrite);

/* Makes the claimed folder, or removes all that it holds. */
int results_renew_subfolder(results_folder *results);

/* Fails if the run would replace or remove the file `input`. */
int results_check_spares(const results_folder *results, const char *input);

/* Where to write the file `name`, or NULL with an error message. Valid until results_close. */
const char *results_path(results_folder *results, const char *name);

/* Takes back a name given to results_path, and removes whatever was written under it. */
void results_discard(results_folder *results, const char *name);

/* Adds "files" to the summary and writes it, removes the earlier results and puts the new ones in
 * place. summary.json comes last, so its presence means that the results are complete. */
int results_publish(results_folder *results, json_t *summary);

/* Discards what was not published, and the folder itself if it is new and empty. */
void results_close(results_folder **closed);

#endif
