/* A population whose whole history is known without the library.
 *
 * A walker's fate in a step follows from its name and the step, and so do its children's names.
 * Walkers also carry luggage of many sizes, to show that bytes arrive whole. */
#ifndef TESTS_LINEAGE_H
#define TESTS_LINEAGE_H

#include <funcentric.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_LUGGAGE = 50, NAME_SUM = 0, NOISE_SUM = 1, SUMS = 2 };

typedef struct walker {
    uint64_t name;
    unsigned char luggage[]; /* luggage_size(name) bytes, each the low byte of the name */
} walker;

typedef struct family {
    int64_t count, step;
    walker **members;
} family;

static inline uint64_t scramble(uint64_t name, uint64_t step, uint64_t child) {
    fnc_random random;
    fnc_random_init(&random, name, step, child);
    return fnc_random_bits(&random);
}

/* 0, 1, 2 or 3, and 1 on average. */
static inline int64_t fate(uint64_t name, int64_t step) {
    static const int64_t markers[] = {0, 0, 0, 1, 1, 1, 2, 3};
    return markers[scramble(name, step, 0) % 8];
}

static inline size_t luggage_size(uint64_t name) {
    return name % MOST_LUGGAGE;
}

/* Small enough that sums are exact. */
static inline double name_digest(uint64_t name) {
    return (double)(name >> 32);
}

static inline int family_add(family *block, uint64_t name, const void *luggage) {
    walker **members = realloc(block->members, (block->count + 1) * sizeof(walker *));
    if (!members)
        return 1;
    block->members = members;
    walker *added = members[block->count] = malloc(sizeof *added + luggage_size(name));
    added->name = name;
    memset(added->luggage, (unsigned char)name, luggage_size(name));
    if (luggage)
        memcpy(added->luggage, luggage, luggage_size(name));
    block->count++;
    return 0;
}

static inline int family_create(void *user, void **walkers) {
    (void)user;
    return !(*walkers = calloc(1, sizeof(family)));
}

static inline int family_destroy(void *user, void *walkers) {
    (void)user;
    family *block = walkers;
    while (block->count > 0)
        free(block->members[--block->count]);
    free(block->members);
    free(block);
    return 0;
}

static inline int family_len(void *user, void *walkers, int64_t *count) {
    (void)user;
    *count = ((family *)walkers)->count;
    return 0;
}

/* The noise makes the sums depend on which block each walker is in, and on the order of adding. */
static inline int family_move(void *user, void *walkers, fnc_step *step) {
    (void)user;
    family *block = walkers;
    block->step = fnc_step_index(step);
    for (int64_t i = 0; i < block->count; i++)
        fnc_step_observables(step)[NOISE_SUM] +=
            name_digest(block->members[i]->name) * fnc_random_normal(fnc_step_random(step));
    return 0;
}

static inline int family_get_marker(void *user, void *walkers, int64_t index, double *marker) {
    (void)user;
    const family *block = walkers;
    *marker = (double)fate(block->members[index]->name, block->step);
    return 0;
}

static inline int family_append(void *user, void *walkers, int64_t index, int64_t copies) {
    (void)user;
    family *block = walkers;
    int failed = 0;
    for (int64_t child = 1; child <= copies; child++)
        failed |=
            family_add(block, scramble(block->members[index]->name, block->step, child), NULL);
    return failed;
}

static inline int family_delete(void *user, void *walkers, int64_t index) {
    (void)user;
    family *block = walkers;
    free(block->members[index]);
    memmove(block->members + index, block->members + index + 1,
            (--block->count - index) * sizeof(walker *));
    return 0;
}

static inline int family_sample(void *user, void *walkers, double *sums) {
    (void)user;
    const family *block = walkers;
    for (int64_t i = 0; i < block->count; i++) {
        const walker *one = block->members[i];
        sums[NAME_SUM] += name_digest(one->name);
        for (size_t byte = 0; byte < luggage_size(one->name); byte++)
            if (one->luggage[byte] != (unsigned char)one->name)
                return fnc_fail("damaged luggage");
    }
    return 0;
}

static inline int family_cut(void *user, void *walkers, int64_t keep, fnc_slice *slice) {
    (void)user;
    family *block = walkers;
    int failed = 0;
    for (int64_t i = keep; i < block->count; i++) {
        walker *one = block->members[i];
        failed |= fnc_slice_write(slice, one, sizeof *one + luggage_size(one->name));
        free(one);
    }
    block->count = keep;
    return failed;
}

static inline int family_paste(void *user, void *walkers, const void *slice, size_t size) {
    (void)user;
    int failed = 0;
    for (const char *next = slice; next < (const char *)slice + size;) {
        uint64_t name;
        memcpy(&name, next, sizeof name);
        failed |= family_add(walkers, name, next + sizeof name);
        next += sizeof name + luggage_size(name);
    }
    return failed;
}

static const fnc_walker_methods family_methods = {.size = sizeof(fnc_walker_methods),
                                                  .observables = SUMS,
                                                  .move = family_move,
                                                  .sample_observables = family_sample,
                                                  .get_marker = family_get_marker,
                                                  .len = family_len,
                                                  .append = family_append,
                                                  .delete_walker = family_delete,
                                                  .cut_slice = family_cut,
                                                  .paste_slice = family_paste,
                                                  .create = family_create,
                                                  .destroy = family_destroy};

/* Founders are named from the seed. */
static inline int family_found(family *block, int64_t founders, uint64_t seed, int64_t part,
                               int64_t parts) {
    int64_t first, count;
    int failed = fnc_simple_partitioning(founders, parts, part, &first, &count);
    for (int64_t i = first; !failed && i < first + count; i++)
        failed = family_add(block, scramble(seed, i, 9), NULL);
    return failed;
}

#endif
