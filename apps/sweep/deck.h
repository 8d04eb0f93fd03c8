/* What each case's own folder holds: templates, a copied tree, and links. */
#ifndef APPS_SWEEP_DECK_H
#define APPS_SWEEP_DECK_H

#include "pattern.h"
#include "words.h"

#include <sys/stat.h>

typedef struct deck_item {
    enum { DECK_TEMPLATE, DECK_COPY, DECK_FOLDER, DECK_LINK } kind;
    char *name;      /* in the case's folder */
    char *source;    /* a path, or a link's target */
    pattern content; /* of a template */
    struct stat facts;
    uint64_t fingerprint;
} deck_item;

typedef struct deck {
    deck_item *items; /* a folder comes before what it holds */
    size_t count;
} deck;

typedef struct deck_sources {
    word_list templates, links;
    const char *tree; /* may be NULL */
} deck_sources;

/* Call deck_free even after a failure. */
int deck_read(deck *files, const deck_sources *sources, const study *plan, run_context *run);
void deck_free(deck *files);

/* The item that `path` names from a case's folder, or NULL. */
const deck_item *deck_find(const deck *files, const char *path);

/* Makes the folder if need be, and writes every item afresh. */
int deck_lay_out(const deck *files, const study *plan, case_values given, const char *folder);

#endif
