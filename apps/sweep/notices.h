/* What the ranks tell each other, and `funcentric status`, through hidden files in the cases
 * folder. */
#ifndef APPS_SWEEP_NOTICES_H
#define APPS_SWEEP_NOTICES_H

#include <stdint.h>
#include <stdio.h>

/* The count of failed cases, which is a file's length. */
void notices_set_failures(const char *folder, int64_t count);
int64_t notices_add_failures(const char *folder, int64_t added);

typedef struct running_notice {
    const char *folder, *host;
    int64_t rank, slot, index;
    double started; /* seconds since 1970 */
} running_notice;

void notices_post(const running_notice *notice);
void notices_withdraw(const running_notice *notice);

/* Removes the notices of all running cases. */
void notices_clear(const char *folder);

/* A line for each running case. */
void notices_print(const char *folder, FILE *stream);

#endif
