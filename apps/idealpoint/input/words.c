#include "words.h"

#include <ctype.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

size_t words_rank(const char *word, const char *list) {
    char key[32] = " ";
    size_t length = 1;
    for (; *word; word++) {
        if (length + 2 == sizeof key)
            return SIZE_MAX;
        if (!strchr(" _-./", *word))
            key[length++] = *word >= 'A' && *word <= 'Z' ? *word + ('a' - 'A') : *word;
    }
    key[length] = ' ';
    const char *found = length > 1 ? strstr(list, key) : NULL;
    return found ? (size_t)(found - list) : SIZE_MAX;
}

bool words_include(const char *list, const char *word) {
    return words_rank(word, list) != SIZE_MAX;
}

size_t words_part_rank(const char *heading, const char *list) {
    size_t best = words_rank(heading, list);
    for (const unsigned char *at = (const unsigned char *)heading, *end; *at; at = end) {
        for (end = at + 1; isalpha(*at) && isalpha(*end) && !(islower(end[-1]) && isupper(*end));)
            end++;
        char part[32];
        snprintf(part, sizeof part, "%.*s", (int)(end - at), (const char *)at);
        size_t rank = words_rank(part, list);
        best = rank < best ? rank : best;
    }
    return best;
}

bool words_may_identify_member(const char *heading) {
    return words_part_rank(heading, " id uuid ") != SIZE_MAX &&
           words_part_rank(heading, WORDS_MEMBER_SEAT WORDS_VOTE_ID WORDS_VOTE_NAME
                           " seat poll session row ") == SIZE_MAX;
}

int words_side(const char *heading) {
    if (words_include(WORDS_MEMBER_ID WORDS_MEMBER_NAME WORDS_MEMBER_SEAT WORDS_MEMBER_TRAIT,
                      heading))
        return 1;
    return words_include(WORDS_VOTE_ID WORDS_VOTE_NAME WORDS_VOTE_TRAIT, heading) ? -1 : 0;
}

bool words_is_label(const char *heading) {
    return words_side(heading) ||
           words_include(WORDS_ID WORDS_NAME WORDS_VOTE_PERIOD WORDS_EITHER_TRAIT, heading);
}

size_t words_stem_length(const char *label) {
    size_t length = strlen(label), stem = length;
    while (stem && label[stem - 1] >= '0' && label[stem - 1] <= '9')
        stem--;
    return stem < length ? stem : SIZE_MAX;
}
