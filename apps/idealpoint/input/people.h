/* Who is who. Both the long and the wide reader group their records into members with this, so that
 * each merge and split follows one rule and is reported in one way. */
#ifndef APPS_IDEALPOINT_INPUT_PEOPLE_H
#define APPS_IDEALPOINT_INPUT_PEOPLE_H

#include "reader.h"

typedef struct people {
    reader *input;
    listing *records;
    const char *const *headings; /* of the records' fields; "" for none */
    size_t field_count;
    field_list key, name;
    size_t party;   /* a field, or TABLE_NONE */
    bool is_stated; /* the user gave the key */
    bool *marked;   /* room for a mark on each record */
} people;

/* Takes the first four fields, and fills in the rest from the flags. Call people_free after. */
int people_start(people *who);
void people_free(people *who);

/* Finds the party's field by its heading, unless --party gave it. `skipped` is never one. */
void people_find_party(people *who, bool (*skipped)(const void *, size_t), const void *context);

/* Writes a sentence: the format's text, and the names of some marked members. */
void people_tell(const people *who, FILE *stream, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Applies --switchers to those whose party changes. `is_guess`: only a name says that they are one.
 */
int people_settle_switchers(people *who, bool is_guess);

/* Refuses a record whose id goes with another value of `field` in the earlier record. */
int people_refuse_two(const people *who, size_t record, size_t earlier, size_t field);

/* Starts the list of members, and says which columns made it and who shares a name. */
int people_list(people *who);

#endif
