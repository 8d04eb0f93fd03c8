#include "codes.h"

#include "apps/common/table/number.h"
#include "rollcall.h"
#include "words.h"

#include <stdlib.h>
#include <string.h>

static const char yea_words[] = " y yea yes aye yay for infavor infavour favor favour true ja oui "
                                "pour si sim pairedyea announcedyea ";
static const char nay_words[] = " n nay no noe against false nein nee nej non contre contra nao "
                                "pairednay announcednay ";
static const char blank_words[] = " na nan null none missing ? #na <na> \xE2\x80\x93 \xE2\x80\x94 ";
static const char absent_words[] =
    " a e p x nv ab abs exc absent abstain abstained abstains abstention excused present notvoting "
    "novote didnotvote dnv notpresent notamember notinoffice vacant recused enthaltung noshow "
    "other ";

/* Digits are given as sets, with "-" for -1. */
typedef struct scheme {
    const char *name, *yea, *nay, *missing;
} scheme;

static const scheme voteview_scheme = {"Voteview", "123", "456", "0789"};
static const scheme parliament_scheme = {"European Parliament", "1", "2", "0345"};
static const scheme binary_scheme = {NULL, "1", "0", "9"};
static const scheme signed_scheme = {NULL, "1", "-", "09"};

void codes_spell_whole(char *cell) {
    double value;
    /* The exponent's sign tells a float from a label such as 12E3. */
    if (strchr(cell + (*cell != '\0'), '+') && number_parse(cell, true, &value) && value > -1e15 &&
        value < 1e15 && value == (double)(long long)value) {
        char whole[24];
        size_t length = snprintf(whole, sizeof whole, "%lld", (long long)value);
        if (length <= strlen(cell))
            memcpy(cell, whole, length + 1);
        return;
    }
    char *digits = cell + (*cell == '-'), *mark = digits + strspn(digits, "0123456789");
    if (mark == digits || (*mark != '.' && *mark != ','))
        return;
    size_t zeros = strspn(mark + 1, "0");
    /* 14,000 may be fourteen thousand. */
    if (zeros && !mark[1 + zeros] && (zeros != 3 || (mark == digits + 1 && *mark == '.')))
        *mark = '\0';
}

static int add_given(codebook *codes, const char *flag, const char *list) {
    for (const char *at = list, *end = list; *end || at == list; at = end + 1) {
        end = strchrnul(at, ',');
        if (codes->given_count == CODES_MAX)
            return INPUT_FAIL("--yea and --nay take at most %d codes", CODES_MAX);
        char *copy = codes->given[codes->given_count] = strndup(at, end - at);
        if (!copy)
            return INPUT_NO_MEMORY(flag);
        codes->given_count++;
        char *trimmed = text_trim(copy);
        memmove(copy, trimmed, strlen(trimmed) + 1);
        codes_spell_whole(copy);
        if (!*copy)
            return INPUT_FAIL("%s: \"%s\" holds an empty code", flag, list);
        for (size_t i = 0; i < codes->yea_count; i++)
            if (text_compare(copy, codes->given[i]) == 0)
                return INPUT_FAIL("the code \"%s\" is in both --yea and --nay", copy);
    }
    return 0;
}

int codes_start(codebook *codes, const char *yea, const char *nay) {
    *codes = (codebook){0};
    if (!yea || !nay)
        return yea || nay ? INPUT_FAIL("--yea and --nay go together") : 0;
    int status = add_given(codes, "--yea", yea);
    codes->yea_count = codes->given_count;
    return status ? status : add_given(codes, "--nay", nay);
}

void codes_free(codebook *codes) {
    for (size_t i = 0; i < codes->given_count; i++)
        free(codes->given[i]);
    codes->given_count = 0;
}

static int8_t given_choice(const codebook *codes, const char *cell) {
    for (size_t i = 0; i < codes->given_count; i++)
        if (text_compare(cell, codes->given[i]) == 0)
            return i < codes->yea_count ? ROLLCALL_YEA : ROLLCALL_NAY;
    return ROLLCALL_MISSING;
}

/* The cell's character in a scheme, or 0. */
static char digit_of(const char *cell) {
    if (cell[0] >= '0' && cell[0] <= '9' && !cell[1])
        return cell[0];
    return cell[0] == '-' && cell[1] == '1' && !cell[2] ? '-' : '\0';
}

cell_kind codes_kind(const codebook *codes, const char *cell) {
    if (digit_of(cell))
        return CELL_DIGIT;
    if (given_choice(codes, cell))
        return cell[strspn(cell, "-0123456789")] ? CELL_WORD : CELL_DIGIT;
    if (!cell[strspn(cell, "-._")])
        return CELL_BLANK;
    if (words_include(yea_words, cell) || words_include(nay_words, cell))
        return CELL_WORD;
    if (words_include(blank_words, cell))
        return CELL_BLANK;
    return words_include(absent_words, cell) ? CELL_ABSENT : CELL_OTHER;
}

static size_t find_seen(const codebook *codes, const char *cell) {
    size_t i = 0;
    while (i < codes->seen_count && ((codes->seen[i].text[0] | 0x20) != (cell[0] | 0x20) ||
                                     text_compare(codes->seen[i].text, cell) != 0))
        i++;
    return i;
}

static int compare_codes(const void *first, const void *second) {
    return text_compare(((const code *)first)->text, ((const code *)second)->text);
}

static int refuse_code(const table *sheet, const code *unknown, const char *cause) {
    return INPUT_FAIL("%s:%zu: \"%.60s\" in column %zu %s; list the codes with --yea and --nay, or "
                      "say where the choices stand with --first-choice, --last-choice and "
                      "--header-rows",
                      sheet->name, sheet->lines[unknown->row], unknown->text, unknown->column + 1,
                      cause);
}

static int tally(codebook *codes, const table *sheet, size_t top, size_t left, size_t right) {
    for (size_t row = top; row < sheet->row_count; row++) {
        for (size_t column = left; column < right; column++) {
            code here = {.text = table_cell(sheet, row, column), .row = row, .column = column};
            size_t i = find_seen(codes, here.text);
            if (i == CODES_MAX)
                return refuse_code(sheet, &here, "is one of too many different codes");
            if (i == codes->seen_count)
                codes->seen[codes->seen_count++] = here;
            codes->seen[i].count++;
        }
    }
    qsort(codes->seen, codes->seen_count, sizeof *codes->seen, compare_codes);
    return 0;
}

static size_t count_digits(const codebook *codes, const char *digits) {
    size_t count = 0;
    for (size_t i = 0; i < codes->seen_count; i++)
        if (digit_of(codes->seen[i].text) && strchr(digits, digit_of(codes->seen[i].text)))
            count += codes->seen[i].count;
    return count;
}

static bool has_heading(const table *sheet, size_t top, const char *list) {
    for (size_t i = 0; i < top * sheet->column_count; i++)
        if (words_include(list, sheet->cells[i]))
            return true;
    return false;
}

/* 2 is yea to Voteview and no to the European Parliament, so the digits 2 to 5 need a header to
 * vouch for them, or a mass of 1 and 6, which only Voteview's scheme gives. */
static const scheme *choose_scheme(const codebook *codes, const table *sheet, size_t top) {
    if (!count_digits(codes, "-2345678"))
        return &binary_scheme;
    if (!count_digits(codes, "2345678"))
        return &signed_scheme;
    if (has_heading(sheet, top, " mepid mepname "))
        return &parliament_scheme;
    size_t disputed = count_digits(codes, "2345"), sixes = count_digits(codes, "6");
    if (sixes && has_heading(sheet, top, " icpsr icpsrid icpsrlegis "))
        return &voteview_scheme;
    return sixes > 10 * disputed ? &voteview_scheme : NULL;
}

static int refuse_scheme(const codebook *codes, const table *sheet, const char *cause) {
    char list[160] = "";
    for (size_t i = 0, used = 0; i < codes->seen_count && used + 24 < sizeof list; i++)
        if (*codes->seen[i].text)
            used += snprintf(list + used, sizeof list - used, " %.20s", codes->seen[i].text);
    return INPUT_FAIL("%s: %s. Its codes are%s; list those for each side with --yea and --nay",
                      sheet->name, cause, *list ? list : " all blank");
}

/* Whether the code has a meaning among words, or in the scheme of digits if there is one. */
static bool interpret(const codebook *codes, const scheme *digits, code *entry) {
    cell_kind kind = codes_kind(codes, entry->text);
    char digit = digit_of(entry->text);
    if (kind == CELL_WORD && !digits)
        entry->choice = words_include(yea_words, entry->text) ? ROLLCALL_YEA : ROLLCALL_NAY;
    else if (kind == CELL_DIGIT && digits && strchr(digits->yea, digit))
        entry->choice = ROLLCALL_YEA;
    else if (kind == CELL_DIGIT && digits && strchr(digits->nay, digit))
        entry->choice = ROLLCALL_NAY;
    else
        return kind == CELL_BLANK || kind == CELL_ABSENT ||
               (kind == CELL_DIGIT && digits && strchr(digits->missing, digit));
    return true;
}

static int interpret_all(codebook *codes, const table *sheet, size_t top, bool voteview) {
    size_t words = 0;
    for (size_t i = 0; i < codes->seen_count; i++)
        if (codes_kind(codes, codes->seen[i].text) == CELL_WORD)
            words += codes->seen[i].count;
    const scheme *digits = NULL;
    if (count_digits(codes, "-0123456789") > words) {
        digits = voteview ? &voteview_scheme : choose_scheme(codes, sheet, top);
        if (!digits)
            return refuse_scheme(codes, sheet,
                                 "nothing says what the digits mean (Voteview has --yea 1,2,3 "
                                 "--nay 4,5,6, and the European Parliament --yea 1 --nay 2)");
        codes->scheme = digits->name;
    }
    for (size_t i = 0; i < codes->seen_count; i++)
        if (!interpret(codes, digits, &codes->seen[i]))
            return refuse_code(sheet, &codes->seen[i], "is not a known code for a choice");
    return 0;
}

static bool has_choice(const codebook *codes, int choice) {
    for (size_t i = 0; i < codes->seen_count; i++)
        if (codes->seen[i].choice == choice)
            return true;
    return false;
}

int codes_settle(codebook *codes, const table *sheet, size_t top, size_t left, size_t right,
                 bool voteview) {
    int status = tally(codes, sheet, top, left, right);
    if (!status && !codes->given_count)
        status = interpret_all(codes, sheet, top, voteview);
    if (status)
        return status;
    for (size_t i = 0; codes->given_count && i < codes->seen_count; i++)
        codes->seen[i].choice = given_choice(codes, codes->seen[i].text);
    if (!has_choice(codes, ROLLCALL_YEA))
        return refuse_scheme(codes, sheet, "no choice reads as yea");
    return has_choice(codes, ROLLCALL_NAY) ? 0
                                           : refuse_scheme(codes, sheet, "no choice reads as nay");
}

int8_t codes_choice(const codebook *codes, const char *cell) {
    return codes->seen[find_seen(codes, cell)].choice;
}

static void describe_choice(const codebook *codes, int choice, const char *before, FILE *stream) {
    for (size_t i = 0; i < codes->seen_count; i++) {
        const char *cell = *codes->seen[i].text ? codes->seen[i].text : "blank";
        if (codes->seen[i].choice == choice) {
            fprintf(stream, "%s%.*s", before, (int)strcspn(cell, "\n"), cell);
            before = "/";
        }
    }
}

void codes_describe(const codebook *codes, FILE *stream) {
    if (codes->scheme)
        fprintf(stream, "%s codes: ", codes->scheme);
    describe_choice(codes, ROLLCALL_YEA, "yea ", stream);
    describe_choice(codes, ROLLCALL_NAY, ", nay ", stream);
    describe_choice(codes, ROLLCALL_MISSING, ", missing ", stream);
}
