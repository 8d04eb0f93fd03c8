#include "study.h"

#include "apps/common/memory.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { BYTES_PER_VALUE = 48 };

void study_begin(study *plan, uint64_t seed) {
    *plan = (study){.cases = 1, .seed = seed};
}

void study_free(study *plan) {
    for (size_t i = 0; i < plan->parameter_count; i++) {
        parameter *varied = &plan->parameters[i];
        for (int64_t j = 0; varied->values && j < varied->count; j++)
            free(varied->values[j]);
        free(varied->values);
        free(varied->shares);
        free(varied->name);
    }
    free(plan->parameters);
    *plan = (study){0};
}

size_t study_name_length(const char *text, const char *others) {
    size_t length = 0;
    for (unsigned char byte; (byte = text[length]); length++) {
        bool letter = isalpha(byte) || byte == '_' || !isascii(byte);
        if (!letter && !(length > 0 && (isdigit(byte) || strchr(others, byte))))
            break;
    }
    return length;
}

const parameter *study_find(const study *plan, const char *name, size_t length) {
    for (size_t i = 0; i < plan->parameter_count; i++) {
        const parameter *varied = &plan->parameters[i];
        if (strncmp(varied->name, name, length) == 0 && !varied->name[length])
            return varied;
    }
    return NULL;
}

bool study_is_fixed_column(const char *name) {
    return strcmp(name, "index") == 0 || strcmp(name, "status") == 0 ||
           strcmp(name, "seconds") == 0;
}

bool study_has_column(const study *plan, const char *name) {
    return study_is_fixed_column(name) || study_find(plan, name, strlen(name));
}

parameter *study_add(study *plan, const char *name, int64_t count, bool is_list) {
    if (study_has_column(plan, name)) {
        fnc_fail("results.csv already has a column named '%s'; choose another name", name);
        return NULL;
    }
    if (memory_check((double)count * BYTES_PER_VALUE, "use fewer values"))
        return NULL;
    parameter *all = realloc(plan->parameters, (plan->parameter_count + 1) * sizeof *all);
    if (all) {
        plan->parameters = all;
        parameter *added = &all[plan->parameter_count];
        *added = (parameter){strdup(name), is_list ? calloc(count, sizeof(char *)) : NULL,
                             .count = count, .stride = 1};
        plan->parameter_count++;
        if (added->name && (added->values || !is_list))
            return added;
    }
    fnc_fail("out of memory");
    return NULL;
}

int study_multiply(study *plan, size_t first, int64_t count) {
    if (count > STUDY_MAX_CASES / plan->cases)
        return fnc_fail("that makes more than %d cases", STUDY_MAX_CASES);
    plan->cases *= count;
    for (size_t i = 0; i < first; i++)
        plan->parameters[i].stride *= count;
    return 0;
}

/* A Feistel network permutes the 32-bit numbers; repeating it until it lands in range again
 * permutes the range. Seeds drawn at random would collide within 50,000 cases. */
int64_t study_seed(const study *plan, int64_t index) {
    enum { ROUNDS = 4 };
    uint32_t seed = (uint32_t)index + 1;
    do {
        for (uint64_t round = 0; round < ROUNDS; round++) {
            fnc_random random;
            fnc_random_init(&random, plan->seed, seed & 0xffff, STREAM_OF_SEEDS + round);
            seed = seed << 16 | ((seed >> 16 ^ (uint32_t)fnc_random_bits(&random)) & 0xffff);
        }
    } while (seed == 0 || seed >= INT32_MAX);
    return seed;
}

const char *study_value(const parameter *varied, int64_t which, value_text *room) {
    if (varied->values)
        return varied->values[which];
    *room = varied->shares ? range_sample(&varied->span, varied->shares[which])
                           : range_grid_point(&varied->span, which, varied->count);
    return room->text;
}

char *study_pack(const study *plan, int64_t position, size_t *size) {
    char *packed = calloc(1, 1);
    *size = 0;
    for (size_t i = 0; packed && i < plan->parameter_count; i++) {
        const parameter *varied = &plan->parameters[i];
        value_text room;
        const char *value = study_value(varied, position / varied->stride % varied->count, &room);
        size_t length = strlen(value) + 1;
        char *longer = realloc(packed, *size + length);
        if (longer)
            memcpy(longer + *size, value, length);
        else
            free(packed);
        packed = longer;
        *size += length;
    }
    if (!packed)
        fnc_fail("out of memory");
    return packed;
}

const char *study_unpack(const char *packed, size_t which) {
    while (which--)
        packed += strlen(packed) + 1;
    return packed;
}
