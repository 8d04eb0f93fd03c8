#include "lib/comm/parcels.h"

#include "lib/base/error.h"
#include "lib/comm/transfer.h"

#include <stdlib.h>
#include <string.h>

/* Parcels follow one another, each after its size and aligned for any type. */
enum { PARCEL_ALIGNMENT = 16 };

typedef struct mailbag {
    bool used;
    fnc_slice contents;
    uint64_t size;
    size_t read;
    MPI_Request size_request;
} mailbag;

/* By rank: first the bags that we send, then those that we receive. */
typedef struct post_office {
    const world *world;
    mailbag *bags;
    transfer *transfers;
    int ranks, rank;
} post_office;

static size_t padding(size_t size) {
    return -size % PARCEL_ALIGNMENT;
}

static int add_parcel(mailbag *bag, const fnc_slice *parcel) {
    const uint64_t header[PARCEL_ALIGNMENT / sizeof(uint64_t)] = {parcel->size};
    TRY(fnc_slice_write(&bag->contents, header, sizeof header));
    TRY(fnc_slice_write(&bag->contents, parcel->bytes, parcel->size));
    TRY(fnc_slice_write(&bag->contents, header, padding(parcel->size)));
    bag->size = bag->contents.size;
    return FNC_OK;
}

static int pack_all(post_office *office, const parcel_route *routes, int64_t count,
                    const parcel_handlers *handlers) {
    for (const parcel_route *route = routes; route < routes + count; route++) {
        if (route->from_rank == office->rank) {
            fnc_slice parcel = {0};
            int status = handlers->pack(handlers->context, route, &parcel);
            if (status == FNC_OK)
                status = add_parcel(&office->bags[route->to_rank], &parcel);
            free(parcel.bytes);
            TRY(status);
        }
        if (route->from_rank == office->rank && route->to_rank != office->rank)
            office->bags[route->to_rank].used = true;
        if (route->from_rank != office->rank && route->to_rank == office->rank)
            office->bags[office->ranks + route->from_rank].used = true;
    }
    return FNC_OK;
}

static int make_room(post_office *office) {
    MPI_Comm comm = office->world->comm;
    for (int i = 0; i < 2 * office->ranks; i++) {
        mailbag *bag = &office->bags[i];
        if (bag->used && i < office->ranks)
            MPI_Isend(&bag->size, 1, MPI_UINT64_T, i, SIZE_TAG, comm, &bag->size_request);
        else if (bag->used)
            MPI_Irecv(&bag->size, 1, MPI_UINT64_T, i - office->ranks, SIZE_TAG, comm,
                      &bag->size_request);
    }
    int status = FNC_OK;
    for (int i = 0; i < 2 * office->ranks; i++) {
        mailbag *bag = &office->bags[i];
        if (!bag->used)
            continue;
        world_wait(&bag->size_request);
        if (i < office->ranks)
            traffic_note(sizeof bag->size);
        if (i >= office->ranks && !(bag->contents.bytes = malloc(bag->size)))
            status = out_of_memory();
    }
    return status;
}

static void carry(post_office *office) {
    for (size_t done = 0, count = 1; count > 0; done += TRANSFER_MOST_BYTES) {
        count = 0;
        for (int i = 0; i < 2 * office->ranks; i++) {
            const mailbag *bag = &office->bags[i];
            if (!bag->used || bag->size <= done)
                continue;
            size_t rest = bag->size - done;
            office->transfers[count++] =
                (transfer){.handle = transfer_register(
                               bag->contents.bytes + done,
                               rest < TRANSFER_MOST_BYTES ? rest : TRANSFER_MOST_BYTES),
                           .rank = i % office->ranks,
                           .sending = i < office->ranks};
        }
        transfer_all(office->world, office->transfers, count);
        for (size_t i = 0; i < count; i++)
            starpu_data_unregister(office->transfers[i].handle);
    }
}

static int unpack_all(post_office *office, const parcel_route *routes, int64_t count,
                      const parcel_handlers *handlers) {
    for (const parcel_route *route = routes; route < routes + count; route++) {
        if (route->to_rank != office->rank)
            continue;
        bool is_local = route->from_rank == office->rank;
        mailbag *bag = &office->bags[(is_local ? 0 : office->ranks) + route->from_rank];
        if (!bag->contents.bytes || bag->read >= bag->size)
            return fail(FNC_ERROR_SYSTEM, "rank %d sent fewer parcels than planned",
                        route->from_rank);
        const char *header = bag->contents.bytes + bag->read;
        uint64_t size;
        memcpy(&size, header, sizeof size);
        bag->read += PARCEL_ALIGNMENT + size + padding(size);
        TRY(handlers->unpack(handlers->context, route, header + PARCEL_ALIGNMENT, size));
    }
    return FNC_OK;
}

static int exchange(post_office *office, const parcel_route *routes, int64_t count,
                    const parcel_handlers *handlers) {
    const world *ranks = office->world;
    bool crosses_ranks = false;
    for (int64_t i = 0; i < count; i++)
        crosses_ranks |= routes[i].from_rank != routes[i].to_rank;
    int status = office->bags && office->transfers ? pack_all(office, routes, count, handlers)
                                                   : out_of_memory();
    TRY(crosses_ranks ? world_agree(ranks, status) : status);
    if (crosses_ranks) {
        TRY(world_agree(ranks, make_room(office)));
        carry(office);
    }
    return unpack_all(office, routes, count, handlers);
}

int parcels_exchange(const world *ranks, const parcel_route *routes, int64_t count,
                     const parcel_handlers *handlers) {
    if (count == 0)
        return FNC_OK;
    post_office office = {.world = ranks,
                          .bags = calloc(2 * (size_t)ranks->size, sizeof *office.bags),
                          .transfers = calloc(2 * (size_t)ranks->size, sizeof *office.transfers),
                          .ranks = ranks->size,
                          .rank = ranks->rank};
    int status = exchange(&office, routes, count, handlers);
    for (int i = 0; office.bags && i < 2 * ranks->size; i++)
        free(office.bags[i].contents.bytes);
    free(office.bags);
    free(office.transfers);
    return status;
}

int parcels_pass_units(const world *ranks, const int *owners, int64_t count, bool to_rank_0,
                       const parcel_handlers *handlers) {
    enum { MOST_AT_ONCE = 16 };
    int64_t at_once = count / MOST_AT_ONCE + 1;
    for (int64_t next = 0; next < count;) {
        parcel_route routes[MOST_AT_ONCE];
        int taken = 0;
        for (; taken < at_once && taken < MOST_AT_ONCE && next < count; next++)
            routes[taken++] = (parcel_route){to_rank_0 ? owners[next] : 0,
                                             to_rank_0 ? 0 : owners[next], next, next, 0};
        TRY(world_agree(ranks, parcels_exchange(ranks, routes, taken, handlers)));
    }
    return FNC_OK;
}
