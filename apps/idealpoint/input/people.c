#include "people.h"

#include "words.h"

#include <stdarg.h>
#include <stdlib.h>

static int find_stated(const people *who, const char *flag, const char *list, bool or_members,
                       field_list *fields) {
    return reader_find_fields(who->input, flag, list, who->headings, who->field_count, or_members,
                              fields);
}

int people_start(people *who) {
    const rollcall_settings *settings = who->input->settings;
    field_list party;
    FNC_TRY(find_stated(who, "--member-key", settings->member_key, false, &who->key));
    FNC_TRY(find_stated(who, "--name", settings->name, true, &who->name));
    FNC_TRY(find_stated(who, "--party", settings->party, true, &party));
    if (party.count > 1)
        return INPUT_FAIL("--party takes one column, not \"%s\"", settings->party);
    who->party = party.count ? party.at[0] : TABLE_NONE;
    who->is_stated = who->key.count > 0;
    who->marked = calloc(who->records->count + 1, sizeof *who->marked);
    return who->marked ? 0 : INPUT_NO_MEMORY(who->input->sheet.name);
}

void people_free(people *who) {
    free(who->marked);
    who->marked = NULL;
}

void people_find_party(people *who, bool (*skipped)(const void *, size_t), const void *context) {
    size_t best = SIZE_MAX;
    for (size_t field = 0; !who->input->settings->party && field < who->field_count; field++) {
        const char *heading = who->headings[field];
        size_t rank = words_part_rank(heading, WORDS_MEMBER_PARTY);
        if (rank >= best || skipped(context, field))
            continue;
        /* A column such as party_line changes for nearly everybody. */
        if (words_include(WORDS_MEMBER_PARTY, heading) ||
            2 * listing_mark_varying(who->records, field, who->marked) <= who->records->entries) {
            best = rank;
            who->party = field;
        }
    }
}

void people_tell(const people *who, FILE *stream, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fputc(' ', stream);
    vfprintf(stream, format, arguments);
    va_end(arguments);
    fputs(": ", stream);
    listing_name_some(stream, who->records, who->name.count ? &who->name : &who->key, who->marked);
    fputc('.', stream);
}

int people_settle_switchers(people *who, bool is_guess) {
    reader *input = who->input;
    if (who->party == TABLE_NONE)
        return input->splits_switchers
                   ? INPUT_FAIL("%s: --switchers split needs a column of parties in this file; "
                                "name it with --party",
                                input->sheet.name)
                   : 0;
    size_t count = listing_mark_varying(who->records, who->party, who->marked);
    const char *party = who->headings[who->party];
    if (count == 0)
        return 0;
    if (input->splits_switchers) {
        people_tell(who, input->remarks, "Split %zu member%s by %s", count, plural(count), party);
        return listing_split(who->records, who->party, who->marked);
    }
    FILE *stream = is_guess && !input->settings->switchers ? input->warnings : input->remarks;
    people_tell(who, stream, "Kept %zu member%s whole, with the first %s, though that changes",
                count, plural(count), party);
    if (!input->settings->switchers)
        fputs(" --switchers split fits them once for each.", stream);
    return 0;
}

int people_refuse_two(const people *who, size_t record, size_t earlier, size_t field) {
    const listing *from = who->records;
    field_list wider = who->key;
    wider.at[wider.count++] = field;
    return INPUT_FAIL(
        "%s:%zu: the id \"%.60s\" goes with \"%.60s\" here but with \"%.60s\" on line "
        "%zu; give --member-key '%s' if they are two members, or --conflicts missing, "
        "first or last if they are one",
        from->sheet->name, listing_line(from, record, field),
        listing_cell(from, record, who->key.at[0]), listing_cell(from, record, field),
        listing_cell(from, earlier, field), listing_line(from, earlier, field),
        reader_spell_fields(who->headings, &wider).text);
}

static void say_columns(const people *who) {
    FILE *remarks = who->input->remarks;
    const char *kind = who->records->by_column ? "row" : "column";
    const struct {
        const char *role;
        field_list fields;
    } uses[] = {{"key", who->key}, {"name", who->name}, {"party", one_field(who->party)}};
    int said = 0;
    for (size_t i = 0; i < sizeof uses / sizeof *uses; i++) {
        if (uses[i].fields.count == 0)
            continue;
        fprintf(remarks, "%s%s is in %s%s %s", said++ ? ", the " : " A member's ", uses[i].role,
                kind, plural(uses[i].fields.count),
                reader_spell_fields(who->headings, &uses[i].fields).text);
    }
    fputs(said ? "." : "", remarks);
}

int people_list(people *who) {
    reader *input = who->input;
    size_t count;
    say_columns(who);
    FNC_TRY(listing_mark_namesakes(who->records, &who->name, who->marked, &count));
    if (count && !input->splits_switchers)
        people_tell(who, input->remarks, "Kept members of the same name apart");
    return listing_make(who->records, input->members_have_ids ? &who->key : &(field_list){0},
                        &who->name, &input->result->members);
}
