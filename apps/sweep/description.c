#include "description.h"

#include "apps/common/json_values.h"
#include "apps/common/problem_text.h"

#include <inttypes.h>
#include <string.h>

typedef struct sentence {
    char text[900];
} sentence;

static json_t *table_facts(const study *plan) {
    uint64_t hash = 0;
    int64_t rows = 0;
    for (size_t i = 0; i < plan->parameter_count && plan->parameters[i].from_table; i++) {
        const parameter *column = &plan->parameters[i];
        hash = problem_hash_text(column->name, hash);
        for (rows = 0; rows < column->count; rows++)
            hash = problem_hash_text(column->values[rows], hash);
    }
    return json_pack("{sI so}", "rows", (json_int_t)rows, "fingerprint",
                     json_sprintf("%" PRIx64, hash));
}

/* What a link leads to is not read, so only its name counts. */
static json_t *deck_facts(const deck *files) {
    json_t *facts = json_object();
    for (size_t i = 0; i < files->count; i++) {
        json_t *name = json_from_text(files->items[i].name);
        const json_t *namesake = json_object_get(facts, json_string_value(name));
        uint64_t hash = files->items[i].fingerprint;
        json_object_set_new(
            facts, json_string_value(name),
            json_sprintf("%" PRIx64,
                         namesake ? problem_hash_text(json_string_value(namesake), hash) : hash));
        json_decref(name);
    }
    return facts;
}

json_t *description_make(const sweep_request *request, const study *plan, const deck *files,
                         json_t *cube_ends) {
    json_t *names = json_array();
    for (size_t i = 0; i < plan->parameter_count; i++)
        json_array_append_new(names, json_from_text(plan->parameters[i].name));
    // clang-format off
    return json_pack("{so sI so sI sb sO so so so so so}",
        "names", names,
        "seed", (json_int_t)plan->seed,
        "param", words_to_json(&request->definitions),
        "samples", (json_int_t)(request->samples > 0 ? request->samples : 0),
        "sobol", request->sobol,
        "cube_ends", cube_ends,
        "table", table_facts(plan),
        "program", words_to_json(&request->line),
        "extract", words_to_json(&request->extracts),
        "json", words_to_json(&request->json_files),
        "deck", deck_facts(files));
    // clang-format on
}

#define SAY(words, ...)                                                                            \
    snprintf(strchr((words)->text, '\0'), sizeof(words)->text - strlen((words)->text), __VA_ARGS__)

static void begin_clause(sentence *words) {
    if (words->text[0])
        SAY(words, "; ");
}

static void add_clauses(sentence *words, const sentence *more) {
    if (more->text[0])
        begin_clause(words);
    SAY(words, "%.400s", more->text);
}

static void say_value(sentence *words, const json_t *value) {
    for (size_t i = 0; i < json_array_size(value); i++)
        SAY(words, "%s%.120s%s", i ? " " : "'", json_string_value(json_array_get(value, i)),
            i + 1 == json_array_size(value) ? "'" : "");
    if (json_is_integer(value))
        SAY(words, "%lld", (long long)json_integer_value(value));
    else if (json_array_size(value) == 0)
        SAY(words, "%s", json_is_true(value) ? "given" : "not given");
}

static void compare_entry(sentence *words, const json_t *earlier, const json_t *now,
                          const char *key, const char *name) {
    if (json_equal(json_object_get(earlier, key), json_object_get(now, key)))
        return;
    begin_clause(words);
    SAY(words, "%s was ", name);
    say_value(words, json_object_get(earlier, key));
    SAY(words, " and is now ");
    say_value(words, json_object_get(now, key));
}

static void compare_tables(sentence *words, const json_t *earlier, const json_t *now) {
    compare_entry(words, earlier, now, "rows", "the number of the table's rows");
    if (!json_equal(earlier, now) &&
        json_equal(json_object_get(earlier, "rows"), json_object_get(now, "rows"))) {
        begin_clause(words);
        SAY(words, "the table's cells have changed");
    }
}

/* Names the first few files that `one` has and `other` lacks, or with `changed` has otherwise. */
static void compare_decks(sentence *words, json_t *one, const json_t *other, const char *lacking,
                          const char *changed) {
    enum { MOST_NAMED = 4 };
    int named = 0;
    const char *name;
    json_t *hash;
    json_object_foreach(one, name, hash) {
        const json_t *others = json_object_get(other, name);
        const char *fate = !others ? lacking : json_equal(hash, others) ? NULL : changed;
        if (fate && named++ < MOST_NAMED) {
            begin_clause(words);
            SAY(words, "the deck's %.120s %s", name, fate);
        }
    }
}

int description_compare(json_t *earlier, json_t *now, const sweep_request *request,
                        run_context *run) {
    sentence fixed = {""}, cases = {""}, method = {""};
    compare_entry(&fixed, earlier, now, "seed", "--seed");
    compare_entry(&cases, earlier, now, "param", "--param");
    compare_entry(&cases, earlier, now, "samples", "--samples");
    compare_entry(&cases, earlier, now, "sobol", "--sobol");
    compare_tables(&cases, json_object_get(earlier, "table"), json_object_get(now, "table"));
    compare_entry(&method, earlier, now, "program", "the command");
    compare_entry(&method, earlier, now, "extract", "--extract");
    compare_entry(&method, earlier, now, "json", "--json");
    json_t *decks[] = {json_object_get(earlier, "deck"), json_object_get(now, "deck")};
    compare_decks(&method, decks[1], decks[0], "is new", "has changed");
    compare_decks(&method, decks[0], decks[1], "is gone", NULL);

    const char *remedy = fixed.text[0] ? ""
                         : method.text[0] && !(request->extend && request->retry_failed)
                             ? "--extend --retry-failed keeps the cases that succeeded as they "
                               "ran, and runs the others. "
                         : cases.text[0] && !request->extend
                             ? "--extend keeps the cases that the two share. "
                             : NULL;
    if (remedy) {
        add_clauses(&fixed, &cases);
        add_clauses(&fixed, &method);
        return fnc_fail("%s holds a different problem: %s. %sTo run every case, give --overwrite "
                        "alone or another --out",
                        run->out, fixed.text, remedy);
    }
    if (method.text[0])
        run_warn(run, "%s; the cases that are kept ran before that", method.text);
    return 0;
}
