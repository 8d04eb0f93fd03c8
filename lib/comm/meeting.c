#include "lib/comm/meeting.h"

#include <stdio.h>
#include <string.h>

/* The ranks' words are ORed. A value and its complement then share a bit only if ranks differ. */
enum { KINDS, FAILED, FUNCTION, NOT_FUNCTION, DIGEST, NOT_DIGEST, WORDS };

typedef struct minutes {
    int64_t words[WORDS];
} minutes;

static minutes meet(const meetings *room, meeting_kind kind, const char *function, int status,
                    uint64_t digest) {
    int64_t name = (int64_t)fnc_fingerprint(function, strlen(function), 0);
    minutes all = {{kind, status != FNC_OK, name, ~name, (int64_t)digest, ~(int64_t)digest}};
    world_reduce(room->ranks, all.words, WORDS, MPI_BOR);
    return all;
}

static bool differ(const minutes *all, int word) {
    return (all->words[word] & all->words[word + 1]) != 0;
}

static int fall_out_of_step(meetings *room, const char *function) {
    char first[64] = "", other[sizeof first] = "";
    snprintf(first, sizeof first, "%s", function);
    snprintf(other, sizeof other, "%s", function);
    world_broadcast(room->ranks, first, sizeof first, 0);
    int rank = world_lowest_rank_with(room->ranks, strcmp(first, other) != 0);
    world_broadcast(room->ranks, other, sizeof other, rank);
    error_save(&room->out_of_step,
               fail(FNC_ERROR_ARGUMENT,
                    "rank 0 called %s while rank %d called %s. These calls are collective, so all "
                    "ranks must make them, and in the same order",
                    first, rank, other));
    return error_raise(&room->out_of_step);
}

static int turn_back(meetings *room, const char *function) {
    room->turned_back = true;
    return fail(FNC_ERROR_ARGUMENT, "%s is collective, but another rank did not call it", function);
}

int meeting_attend(meetings *room, const char *function, int status, uint64_t digest,
                   const char *what) {
    if (room->ranks->size == 1)
        return status;
    TRY(error_raise(&room->out_of_step));
    minutes all = meet(room, MEETING_CALL, function, status, digest);
    if (all.words[KINDS] != MEETING_CALL && all.words[KINDS] < MEETING_STOP)
        return turn_back(room, function);
    if (differ(&all, FUNCTION))
        return fall_out_of_step(room, function);
    if (all.words[FAILED])
        return world_agree(room->ranks, status);
    return differ(&all, DIGEST) ? world_check_same(room->ranks, digest, what) : FNC_OK;
}

int meeting_end(meetings *room, meeting_kind kind, const char *function, int status) {
    if (room->ranks->size == 1)
        return status;
    minutes all;
    do {
        if (kind != MEETING_STOP)
            TRY(error_raise(&room->out_of_step));
        all = meet(room, kind, function, status, 0);
        if (all.words[KINDS] > MEETING_STOP)
            fall_out_of_step(room, function);
        else if (all.words[KINDS] >= 2 * kind)
            return turn_back(room, function);
    } while (all.words[KINDS] != kind);

    bool turned_back = room->turned_back;
    room->turned_back = false;
    TRY(error_raise(&room->out_of_step));
    if (!all.words[FAILED])
        return FNC_OK;
    TRY(world_agree(room->ranks, turned_back ? FNC_OK : status));
    return world_agree(room->ranks, status);
}
