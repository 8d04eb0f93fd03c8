#include "long_keys.h"

#include "words.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define WORDS_ANY_NAME WORDS_MEMBER_NAME WORDS_NAME " country "

typedef struct clash {
    size_t count, row, earlier; /* and the first pair of rows */
} clash;

static clash find_clashes(long_table *rows, size_t field) {
    const listing *members = &rows->members;
    clash found = {0};
    for (size_t member = 0; member < members->entries; member++) {
        rows->last_row[member] = TABLE_NONE;
        rows->who.marked[member] = false;
    }
    for (size_t i = 0; i < members->count; i++) {
        size_t row = rows->by_vote[i], member = members->entry_of[row];
        size_t earlier = rows->last_row[member];
        rows->last_row[member] = row;
        if (earlier == TABLE_NONE || rows->votes.entry_of[earlier] != rows->votes.entry_of[row] ||
            (field != TABLE_NONE && !text_compare(listing_cell(members, row, field),
                                                  listing_cell(members, earlier, field))))
            continue;
        rows->who.marked[member] = true;
        found = found.count ? (clash){found.count + 1, found.row, found.earlier}
                            : (clash){1, row, earlier};
    }
    return found;
}

size_t long_mark_clashes(long_table *rows, size_t field) {
    return find_clashes(rows, field).count;
}

static bool is_taken(const void *table, size_t column) {
    const long_table *rows = table;
    return column == rows->choice || field_list_has(&rows->vote_key, column);
}

static bool lacks_key(const long_table *rows, size_t member) {
    return listing_lacks(&rows->members, rows->members.record_of[member], &rows->who.key);
}

static size_t mark_keyless(long_table *rows) {
    size_t count = 0;
    for (size_t member = 0; member < rows->members.entries; member++)
        count += rows->who.marked[member] = lacks_key(rows, member);
    return count;
}

/* Groups by the key, and the rows that lack it by their names. */
static int group_by_key(long_table *rows) {
    const people *who = &rows->who;
    FNC_TRY(listing_group(&rows->members, who->key.at, who->key.count));
    for (size_t i = 0; i < who->name.count && mark_keyless(rows); i++)
        FNC_TRY(listing_split(&rows->members, who->name.at[i], who->marked));
    return 0;
}

/* A column that is only headed like an id may number the rows, or seats that change hands. */
static bool acts_like_id(long_table *rows, size_t names) {
    const listing *members = &rows->members;
    if (rows->who.name.count == 0)
        return members->entries < members->count;
    size_t renamed = listing_mark_varying(members, rows->who.name.at[0], rows->who.marked);
    return members->entries < members->count && members->entries <= 2 * names &&
           4 * renamed <= members->entries;
}

/* Takes the best-headed id that has hardly more clashes than the names, and else the names. */
static int choose_key(long_table *rows) {
    people *who = &rows->who;
    size_t allowed = SIZE_MAX, names = 0, best = SIZE_MAX, chosen = rows->member;
    if (who->name.count) {
        FNC_TRY(listing_group(&rows->members, who->name.at, who->name.count));
        allowed = long_mark_clashes(rows, TABLE_NONE) + rows->members.count / 4;
        names = rows->members.entries;
        chosen = TABLE_NONE;
    }
    for (size_t column = 0; column < who->field_count; column++) {
        size_t rank = words_rank(who->headings[column], WORDS_MEMBER_ID);
        bool is_known = rank != SIZE_MAX;
        if (!is_known && words_may_identify_member(who->headings[column]))
            rank = SIZE_MAX - 1;
        if (rank >= best || is_taken(rows, column))
            continue;
        who->key = one_field(column);
        FNC_TRY(group_by_key(rows));
        if (long_mark_clashes(rows, TABLE_NONE) <= allowed &&
            (is_known || acts_like_id(rows, names))) {
            best = rank;
            chosen = column;
        }
    }
    who->key = chosen == TABLE_NONE ? who->name : one_field(chosen);
    return 0;
}

/* NA is Namibia among codes of two letters, provided that it never votes twice. */
static bool is_namibia(long_table *rows, size_t member) {
    const listing *members = &rows->members;
    for (size_t other = 0; other < members->entries; other++) {
        const char *code = listing_cell(members, members->record_of[other], rows->who.key.at[0]);
        if (strlen(code) != 2 || strspn(code, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") != 2)
            return false;
    }
    long_mark_clashes(rows, TABLE_NONE);
    return !rows->who.marked[member];
}

static int check_keyless(long_table *rows) {
    people *who = &rows->who;
    for (size_t member = 0; member < rows->members.entries; member++) {
        size_t row = rows->members.record_of[member];
        if (lacks_key(rows, member) && listing_lacks(&rows->members, row, &who->name))
            return is_namibia(rows, member)
                       ? 0
                       : listing_refuse_blank(&rows->members, row, who->key.at[0], "member");
    }
    size_t count = mark_keyless(rows);
    if (count)
        people_tell(who, who->input->warnings, "Told %zu member%s with no %s by name alone", count,
                    plural(count), who->headings[who->key.at[0]]);
    return 0;
}

/* Leaves marks only on members who are known by a name that the user did not state as the key. */
static size_t keep_guessed(long_table *rows) {
    size_t count = 0;
    bool by_name = !rows->who.input->members_have_ids && !rows->who.is_stated;
    for (size_t member = 0; member < rows->members.entries; member++)
        count += rows->who.marked[member] &= by_name || lacks_key(rows, member);
    return count;
}

/* With `always`, by any difference in these columns; otherwise only where a name votes twice. */
static int part_namesakes(long_table *rows, const char *words, bool always) {
    people *who = &rows->who;
    for (size_t column = 0; column < who->field_count; column++) {
        if (is_taken(rows, column) ||
            (words ? !words_include(words, who->headings[column]) : column != who->party))
            continue;
        long_mark_clashes(rows, column);
        size_t proven = keep_guessed(rows), count = proven;
        if (always) {
            listing_mark_varying(&rows->members, column, who->marked);
            count = keep_guessed(rows);
        }
        if (count == 0)
            continue;
        people_tell(who, count > proven ? who->input->warnings : who->input->remarks,
                    "Split %zu name%s by %s", count, plural(count), who->headings[column]);
        if (count > proven)
            fputs(" If those are single members, state the key with --member-key.",
                  who->input->warnings);
        FNC_TRY(listing_split(&rows->members, column, who->marked));
    }
    return 0;
}

/* Two names in one vote are two members. One name after another is a member who was renamed. */
static int check_names(long_table *rows) {
    people *who = &rows->who;
    for (size_t i = 0; i < who->name.count; i++) {
        size_t column = who->name.at[i];
        clash first = find_clashes(rows, column);
        if (first.count && who->input->conflicts == CONFLICTS_REFUSE)
            return people_refuse_two(who, first.row, first.earlier, column);
        size_t count = listing_mark_varying(&rows->members, column, who->marked);
        if (count == 0)
            continue;
        FILE *stream = who->is_stated ? who->input->remarks : who->input->warnings;
        people_tell(who, stream, "Kept %zu member%s whole, with the first %s, though that changes",
                    count, plural(count), who->headings[column]);
        field_list both = {{who->key.at[0], column}, 2};
        if (!who->is_stated)
            fprintf(stream, " If they are different members, give --member-key '%s'.",
                    reader_spell_fields(who->headings, &both).text);
    }
    return 0;
}

static int settle_columns(long_table *rows) {
    people *who = &rows->who;
    reader *input = who->input;
    bool is_named = who->name.count > 0;
    size_t name =
        input->header_rows ? listing_best_column(&input->sheet, WORDS_ANY_NAME) : TABLE_NONE;
    bool names_votes = name != TABLE_NONE && rows->votes.entries < rows->votes.count &&
                       listing_find_variation(&rows->votes, name) == TABLE_NONE;
    if (!is_named && !names_votes && !is_taken(rows, name))
        who->name = one_field(name);
    if (!who->is_stated && input->settings->long_columns)
        who->key = one_field(rows->member);
    else if (!who->is_stated)
        FNC_TRY(choose_key(rows));
    const char *heading = who->headings[who->key.at[0]];
    input->members_have_ids = who->key.count > 1 || words_may_identify_member(heading) ||
                              words_include(WORDS_MEMBER_ID WORDS_ID, heading) ||
                              listing_is_numeric(&rows->members, who->key.at[0]);
    if (!is_named && !input->members_have_ids)
        who->name = who->key;
    return 0;
}

int long_find_members(long_table *rows) {
    people *who = &rows->who;
    rows->by_vote = listing_sort(&rows->votes, rows->vote_key.at, rows->vote_key.count);
    rows->last_row = calloc(rows->members.count + 1, sizeof *rows->last_row);
    if (!rows->by_vote || !rows->last_row)
        return INPUT_NO_MEMORY(who->input->sheet.name);
    FNC_TRY(settle_columns(rows));
    FNC_TRY(group_by_key(rows));
    FNC_TRY(check_keyless(rows));
    people_find_party(who, is_taken, rows);
    FNC_TRY(part_namesakes(rows, WORDS_MEMBER_ORIGIN, true));
    FNC_TRY(part_namesakes(rows, WORDS_MEMBER_DISTRICT, false));
    FNC_TRY(part_namesakes(rows, NULL, false));
    FNC_TRY(check_names(rows));
    return people_settle_switchers(who, !who->input->members_have_ids && !who->is_stated);
}

/* How many times as many entries the side would have with this column in its key. */
static int growth(const listing *side, field_list *key, size_t column, double *factor) {
    size_t entries = 0;
    key->at[key->count++] = column;
    int status = listing_count(side, key->at, key->count, &entries);
    *factor = 2 * entries > side->count ? HUGE_VAL : (double)entries / (double)side->entries;
    return status;
}

int long_advise_key(long_table *rows) {
    const people *who = &rows->who;
    size_t clashes = long_mark_clashes(rows, TABLE_NONE);
    char advice[320] = "", cause[1024];
    double least = HUGE_VAL;
    snprintf(cause, sizeof cause, "%s", fnc_error_message());
    for (size_t column = 0; column < who->field_count; column++) {
        if (is_taken(rows, column) || words_include(WORDS_CHOICE, who->headings[column]) ||
            long_mark_clashes(rows, column) < clashes)
            continue;
        for (int of_votes = 0; of_votes < 2; of_votes++) {
            field_list key = of_votes ? rows->vote_key : who->key;
            double factor;
            FNC_TRY(growth(of_votes ? &rows->votes : &rows->members, &key, column, &factor));
            if (factor < least || (factor == least && of_votes && isfinite(factor)))
                snprintf(advice, sizeof advice, "--%s-key '%s'", of_votes ? "vote" : "member",
                         reader_spell_fields(who->headings, &key).text);
            least = fmin(least, factor);
        }
    }
    char *old_advice = strrchr(cause, ';');
    if (!*advice || !old_advice)
        return INPUT_FAIL("%s", cause);
    *old_advice = '\0';
    return INPUT_FAIL("%s; another column tells all such rows apart, so give %s", cause, advice);
}
