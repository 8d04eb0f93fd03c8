#include "words.h"

#include "apps/common/json_values.h"

#include <funcentric.h>
#include <stdlib.h>

static int append_word(const option_spec *option, const char *word, void *field) {
    (void)option;
    word_list *list = field;
    if (!word)
        return 0;
    const char **words = realloc(list->words, (list->count + 1) * sizeof *words);
    if (!words)
        return fnc_fail("needs more memory");
    list->words = words;
    words[list->count++] = word;
    return 0;
}

json_t *words_to_json(const void *list) {
    const word_list *given = list;
    json_t *words = json_array();
    for (size_t i = 0; i < given->count; i++)
        json_array_append_new(words, json_from_text(given->words[i]));
    return words;
}

const option_type option_words = {append_word, words_to_json};
