#include "lib/mesh/lists.h"

#include <inttypes.h>
#include <stdlib.h>

static const run_list *list_for(const fnc_layout *layout, int64_t neighbour, int direction) {
    static const run_list empty;
    const neighbour_link *link = layout_link(layout, neighbour);
    return link ? &link->lists[direction] : &empty;
}

static int64_t point_at(const run_list *list, int64_t place) {
    const point_run *run = list->runs;
    for (; place >= run->count; run++)
        place -= run->count;
    return run->first + place;
}

static int compare_lists(const fnc_layout *const layouts[2], const int64_t ends[2], bool by_index) {
    const run_list *sent = list_for(layouts[SENT], ends[RECEIVED], SENT);
    const run_list *received = list_for(layouts[RECEIVED], ends[SENT], RECEIVED);
    if (sent->points != received->points)
        return fail(FNC_ERROR_ARGUMENT,
                    "subdomain %" PRId64 " sends %" PRId64 " points to subdomain %" PRId64
                    ", which lists %" PRId64,
                    ends[SENT], sent->points, ends[RECEIVED], received->points);
    for (int64_t place = 0; by_index && place < sent->points; place++) {
        int64_t given = layouts[SENT]->global[point_at(sent, place)];
        int64_t wanted = layouts[RECEIVED]->global[point_at(received, place)];
        if (given != wanted)
            return fail(FNC_ERROR_ARGUMENT,
                        "subdomain %" PRId64 " sends global point %" PRId64
                        " where subdomain %" PRId64 " receives global point %" PRId64
                        ", at place %" PRId64 " of their lists (all counted from 0)",
                        ends[SENT], given, ends[RECEIVED], wanted, place);
    }
    return FNC_OK;
}

static int compare_with_neighbour(const fnc_subdomain *subdomain, int64_t neighbour,
                                  bool by_index) {
    int64_t index = subdomain->unit.index;
    const fnc_layout *ours = &subdomain->layout;
    fnc_layout theirs;
    int status = decomposition_describe(subdomain->decomposition, neighbour, &theirs);
    by_index &= theirs.global != NULL;
    if (status == FNC_OK)
        status = compare_lists((const fnc_layout *[]){ours, &theirs}, (int64_t[]){index, neighbour},
                               by_index);
    if (status == FNC_OK)
        status = compare_lists((const fnc_layout *[]){&theirs, ours}, (int64_t[]){neighbour, index},
                               by_index);
    layout_free(&theirs);
    return status;
}

static int find_mismatch(const fnc_decomposition *decomposition, bool by_index) {
    for (int64_t index = 0; index < decomposition->count; index++) {
        const fnc_subdomain *subdomain = decomposition->subdomains[index];
        for (int64_t i = 0; subdomain && i < subdomain->layout.link_count; i++)
            TRY(compare_with_neighbour(subdomain, subdomain->layout.links[i].neighbour, by_index));
    }
    return FNC_OK;
}

static int64_t list_digest(int64_t sender, int64_t receiver, const run_list *list,
                           const int64_t *global) {
    const int64_t facts[] = {sender, receiver, list->points};
    uint64_t digest = fnc_fingerprint(facts, sizeof facts, 0);
    if (global)
        FOR_EACH_POINT (point, list)
            digest = fnc_fingerprint(global + point, sizeof *global, digest);
    return list->points ? (int64_t)(digest >> 28) : 0;
}

/* Every list is named by both its ends, so the digests cancel unless some do not match. */
static int check_both_ends(const fnc_decomposition *decomposition, bool by_index) {
    const world *ranks = &decomposition->runtime->world;
    int64_t balance = 0;
    for (int64_t index = 0; index < decomposition->count; index++) {
        const fnc_subdomain *subdomain = decomposition->subdomains[index];
        for (int64_t i = 0; subdomain && i < subdomain->layout.link_count; i++) {
            const neighbour_link *link = &subdomain->layout.links[i];
            const int64_t *global = by_index ? subdomain->layout.global : NULL;
            balance += list_digest(index, link->neighbour, &link->lists[SENT], global) -
                       list_digest(link->neighbour, index, &link->lists[RECEIVED], global);
        }
    }
    if (world_sum(ranks, balance) == 0)
        return FNC_OK;
    TRY(world_agree(ranks, find_mismatch(decomposition, by_index)));
    return fail(FNC_ERROR_ARGUMENT, "describe gives different lists on different ranks");
}

/* Global points that a subdomain owns, or passes on without owning them. */
typedef struct claim {
    int64_t first, count, subdomain, is_passed_on;
} claim;

typedef struct census {
    const fnc_decomposition *decomposition;
    fnc_slice claims;
} census;

static int by_run(const void *key, const void *element) {
    int64_t point = *(const int64_t *)key;
    const point_run *run = element;
    return (point >= run->first + run->count) - (point < run->first);
}

static int state_claims(void *context, const parcel_route *route, fnc_slice *parcel) {
    int64_t index = route->from_unit;
    const fnc_layout *layout = &((census *)context)->decomposition->subdomains[index]->layout;
    const run_list *owned = &layout->owned, *global = &layout->owned_globally;
    for (int64_t i = 0; i < global->length; i++)
        fnc_slice_write(parcel,
                        &(claim){global->runs[i].first, global->runs[i].count, index, false},
                        sizeof(claim));
    for (int64_t i = 0; i < layout->link_count; i++)
        FOR_EACH_POINT (point, &layout->links[i].lists[SENT])
            if (!owned->runs ||
                !bsearch(&point, owned->runs, owned->length, sizeof(point_run), by_run))
                fnc_slice_write(parcel, &(claim){layout->global[point], 1, index, true},
                                sizeof(claim));
    return parcel->out_of_memory ? out_of_memory() : FNC_OK;
}

static int note_claims(void *context, const parcel_route *route, const void *parcel, size_t size) {
    (void)route;
    return fnc_slice_write(&((census *)context)->claims, parcel, size);
}

static int owners_first(const void *first, const void *second) {
    const claim *a = first, *b = second;
    const int64_t keys[][2] = {
        {a->first, b->first}, {a->is_passed_on, b->is_passed_on}, {a->subdomain, b->subdomain}};
    for (size_t i = 0; i < sizeof keys / sizeof *keys; i++)
        if (keys[i][0] != keys[i][1])
            return keys[i][0] < keys[i][1] ? -1 : 1;
    return 0;
}

static int judge_claims(claim *claims, size_t count) {
    if (count > 0)
        qsort(claims, count, sizeof *claims, owners_first);
    claim owner = {0};
    for (size_t i = 0; i < count; i++) {
        bool is_owned = claims[i].first < owner.first + owner.count;
        if (claims[i].is_passed_on && !is_owned)
            return fail(FNC_ERROR_ARGUMENT,
                        "no subdomain owns global point %" PRId64 ": all that hold it receive it",
                        claims[i].first);
        if (!claims[i].is_passed_on && is_owned)
            return fail(FNC_ERROR_ARGUMENT,
                        "subdomains %" PRId64 " and %" PRId64 " both own global point %" PRId64
                        " (all counted from 0): one of them must receive it from the other",
                        owner.subdomain, claims[i].subdomain, claims[i].first);
        if (!claims[i].is_passed_on)
            owner = claims[i];
    }
    return FNC_OK;
}

static int check_owners(const fnc_decomposition *decomposition) {
    const world *ranks = &decomposition->runtime->world;
    census all = {decomposition, {0}};
    int status = parcels_pass_units(ranks, decomposition->roster.owner, decomposition->count, true,
                                    &(parcel_handlers){state_claims, note_claims, &all});
    if (status == FNC_OK)
        status = world_agree(
            ranks, judge_claims((claim *)all.claims.bytes, all.claims.size / sizeof(claim)));
    slice_free(&all.claims);
    return status;
}

static void count_points(fnc_decomposition *decomposition) {
    const world *ranks = &decomposition->runtime->world;
    int64_t held = 0, end = 0;
    bool lacks_indices = false;
    for (int64_t index = 0; index < decomposition->count; index++) {
        if (!decomposition->subdomains[index])
            continue;
        const fnc_layout *layout = &decomposition->subdomains[index]->layout;
        const run_list *global = &layout->owned_globally;
        held += layout->points;
        lacks_indices |= !layout->global && !decomposition->grid.size;
        for (int64_t i = 0; i < global->length; i++)
            if (global->runs[i].first + global->runs[i].count > end)
                end = global->runs[i].first + global->runs[i].count;
    }
    decomposition->points = world_max(ranks, end);
    decomposition->held_points = world_sum(ranks, held);
    decomposition->lacks_global_indices = world_max(ranks, lacks_indices);
}

int lists_check(fnc_decomposition *decomposition) {
    count_points(decomposition);
    if (decomposition->grid.size || decomposition->graph)
        return FNC_OK;
    TRY(check_both_ends(decomposition, !decomposition->lacks_global_indices));
    return decomposition->lacks_global_indices ? FNC_OK : check_owners(decomposition);
}
