#include "parties.h"

#include <jansson.h>
#include <string.h>

static const char *cell_of(const party_list *parties, int64_t member) {
    const rollcall_list *members = &parties->house->all.members;
    return members
        ->cells[parties->house->member_source[member] * members->column_count + parties->column];
}

/* Each value in the column, with how many members have it. */
static json_t *count_values(const party_list *parties) {
    json_t *sizes = json_object();
    for (int64_t member = 0; member < parties->house->kept.members; member++) {
        const char *cell = cell_of(parties, member);
        if (*cell)
            json_object_set_new_nocheck(
                sizes, cell, json_integer(json_integer_value(json_object_get(sizes, cell)) + 1));
    }
    return sizes;
}

/* By its heading, or else the first that sorts the members into a few groups. */
static bool choose_column(party_list *parties) {
    static const char *const words[] = {"epg",   "party", "partei",   "partido",
                                        "group", "bloc",  "fraction", "fraktion"};
    const rollcall_list *members = &parties->house->all.members;
    if (parties->house->party_heading && (parties->column = rollcall_find_column(
                                              members, parties->house->party_heading)) != SIZE_MAX)
        return true;
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        for (parties->column = 0; parties->column < members->column_count; parties->column++)
            if (strcasestr(members->column_names[parties->column], words[i]))
                return true;
    for (parties->column = 0; parties->column < members->column_count; parties->column++) {
        json_t *sizes = count_values(parties);
        int64_t groups = (int64_t)json_object_size(sizes);
        json_decref(sizes);
        if (groups > 1 && groups <= PLOT_COLOURS && 2 * groups <= parties->house->kept.members)
            return true;
    }
    return false;
}

/* Takes the largest party out of `sizes`. NULL if none is left. */
static const char *take_largest(const party_list *parties, json_t *sizes) {
    const char *largest = NULL;
    json_int_t most = 0;
    for (int64_t member = 0; member < parties->house->kept.members; member++) {
        json_int_t size = json_integer_value(json_object_get(sizes, cell_of(parties, member)));
        if (size > most) {
            most = size;
            largest = cell_of(parties, member);
        }
    }
    if (largest)
        json_object_del(sizes, largest);
    return largest;
}

party_list parties_find(const chamber *house) {
    party_list parties = {.house = house};
    if (choose_column(&parties)) {
        parties.heading = house->all.members.column_names[parties.column];
        json_t *sizes = count_values(&parties);
        for (const char *name;
             parties.count < PLOT_COLOURS && (name = take_largest(&parties, sizes));)
            parties.names[parties.count++] = name;
        json_decref(sizes);
    }
    /* The two largest keep their colours whichever leads: Democrats blue and Republicans red. */
    if (parties.count > 1 && strcmp(parties.names[0], parties.names[1]) > 0) {
        const char *second = parties.names[0];
        parties.names[0] = parties.names[1];
        parties.names[1] = second;
    }
    for (int64_t member = 0; member < house->kept.members; member++)
        parties.has_others |= party_of(&parties, member) == parties.count;
    return parties;
}

int party_of(const party_list *parties, int64_t kept_member) {
    int party = 0;
    while (party < parties->count &&
           strcmp(parties->names[party], cell_of(parties, kept_member)) != 0)
        party++;
    return party;
}

const char *party_label(const party_list *parties, int party) {
    if (party == parties->count)
        return "Other";
    bool icpsr_codes = parties->count > 1 && strcmp(parties->names[0], "100") == 0 &&
                       strcmp(parties->names[1], "200") == 0;
    if (icpsr_codes && party < 2)
        return party ? "Republican" : "Democrat";
    return icpsr_codes && strcmp(parties->names[party], "328") == 0 ? "Independent"
                                                                    : parties->names[party];
}
