#include "text.h"

#include "asian.h"
#include "stata.h"
#include "workbook.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <utf8proc.h>

typedef struct signature {
    const char *bytes;
    size_t size;
    const char *meaning;
} signature;

static const signature byte_order_marks[] = {
    {"\xFF\xFE\0\0", 4, "UTF-32LE"}, {"\0\0\xFE\xFF", 4, "UTF-32BE"}, {"\xFF\xFE", 2, "UTF-16LE"},
    {"\xFE\xFF", 2, "UTF-16BE"},     {"\xEF\xBB\xBF", 3, "UTF-8"},    {NULL, 0, NULL}};

#define R_VOTES "or with its $votes if it is a rollcall object"
#define R_WORKSPACE                                                                                \
    "an R workspace (.rda); in R, convert it with write.csv(get(load(FILE)), "                     \
    "\"out.csv\"), " R_VOTES

static const signature other_formats[] = {
    {"\xD0\xCF\x11\xE0", 4, "an old Excel workbook; save it as .xlsx or CSV"},
    {"RDX2\n", 5, R_WORKSPACE},
    {"RDX3\n", 5, R_WORKSPACE},
    {"RDA2\n", 5, R_WORKSPACE},
    {"RDA3\n", 5, R_WORKSPACE},
    {"X\n\0\0\0", 5,
     "an R object (.rds); in R, convert it with write.csv(readRDS(FILE), \"out.csv\"), " R_VOTES},
    {"$FL2", 4, "an SPSS file; save it as CSV or in Stata's format"},
    {"$FL3", 4, "an SPSS file; save it as CSV or in Stata's format"},
    {"\0\0\0\0\0\0\0\0\0\0\0\0\xC2\xEA\x81\x60", 16, "a SAS data set; export it as CSV"},
    {"HEADER RECORD*", 14, "a SAS transport file; export it as CSV"},
    {"PAR1\x15", 5,
     "a Parquet file; convert it with pandas.read_parquet(FILE).to_csv(\"out.csv\")"},
    {"ARROW1", 6, "a Feather file; convert it with pandas.read_feather(FILE).to_csv(\"out.csv\")"},
    {"SQLite format 3", 15, "an SQLite database; export a table with sqlite3 -csv -header"},
    {"MATLAB 5", 8, "a MATLAB file; save the table with writetable"},
    {"%PDF-", 5, "a PDF document, not a table"},
    {"7z\xBC\xAF", 4, "a 7-Zip archive; unpack it first"},
    {"Rar!\x1A", 5, "a RAR archive; unpack it first"},
    {"<?xml", 5, "XML; convert it to a table, such as with pandas.read_xml"},
    {"<!DOCTYPE", 9, "a web page, not data"},
    {"<html", 5, "a web page, not data"},
    {NULL, 0, NULL}};

static const char *match(const signature *list, const unsigned char *bytes, size_t size) {
    for (; list->bytes; list++)
        if (size >= list->size && memcmp(bytes, list->bytes, list->size) == 0)
            return list->meaning;
    return NULL;
}

/* Without a mark, UTF-16 shows in the zero byte that goes with each digit and delimiter. */
static const char *unmarked_utf16(const unsigned char *bytes, size_t size) {
    size_t sample = size < 4096 ? size : 4096, zeros[2] = {0, 0};
    for (size_t i = 0; i < sample; i++)
        zeros[i % 2] += bytes[i] == 0;
    if (zeros[1] > sample / 8 && zeros[1] > 8 * zeros[0])
        return "UTF-16LE";
    return zeros[0] > sample / 8 && zeros[0] > 8 * zeros[1] ? "UTF-16BE" : NULL;
}

/* The length of the multi-byte UTF-8 sequence that starts here, or 0. */
static size_t sequence_length(const unsigned char *bytes, size_t left) {
    utf8proc_int32_t code;
    utf8proc_ssize_t length = utf8proc_iterate(bytes, (utf8proc_ssize_t)left, &code);
    return length > 0 ? (size_t)length : 0;
}

static size_t line_at(const char *data, size_t offset) {
    size_t line = 1;
    for (size_t i = 0; i < offset; i++)
        line += data[i] == '\r' || (data[i] == '\n' && (i == 0 || data[i - 1] != '\r'));
    return line;
}

static int choose_byte_encoding(const char *name, const unsigned char *bytes, size_t size,
                                bool may_guess, const char **encoding, bool *is_guessed) {
    size_t valid = 0, stray = 0, first_stray = 0, run = 0, longest_run = 0;
    for (size_t i = 0; i < size; i++) {
        size_t length = bytes[i] < 0x80 ? 1 : sequence_length(bytes + i, size - i);
        if (length == 0 && stray++ == 0)
            first_stray = i;
        run = bytes[i] >= 0x80 && bytes[i] != 0xA0 ? run + 1 : 0;
        longest_run = run > longest_run ? run : longest_run;
        if (length > 1) {
            valid++;
            i += length - 1;
        }
    }
    *encoding = stray ? "Windows-1252" : "UTF-8";
    const char *asian = stray ? asian_encoding(bytes, size) : NULL;
    if (asian && may_guess) {
        *encoding = asian;
        *is_guessed = true;
        return 0;
    }
    if (asian)
        return INPUT_FAIL(
            "%s:%zu: the text is not UTF-8, and looks like %s; name its encoding with "
            "--encoding",
            name, line_at((const char *)bytes, first_stray), asian);
    /* Western text seldom forms UTF-8 by chance, and never has five such characters in a row. */
    if (stray && (4 * valid >= stray || longest_run >= 5))
        return INPUT_FAIL("%s:%zu: the text is neither all UTF-8 nor Western European; "
                          "name its encoding with --encoding",
                          name, line_at((const char *)bytes, first_stray));
    return 0;
}

static int convert(const char *bytes, size_t size, text *result) {
    iconv_t converter = iconv_open("UTF-8", result->encoding);
    if ((intptr_t)converter == -1)
        return INPUT_FAIL("--encoding: \"%s\" is unknown; iconv --list shows the choices",
                          result->encoding);
    size_t capacity = (strcmp(result->encoding, "UTF-8") == 0 ? 1 : 4) * size, room = capacity;
    char *in = (char *)bytes, *out = result->data = malloc(capacity + 1);
    int status = out ? 0 : INPUT_NO_MEMORY(result->name);
    if (!status && size && iconv(converter, &in, &size, &out, &room) == (size_t)-1)
        status = INPUT_FAIL("%s:%zu: the text is not valid %s; name its encoding with --encoding",
                            result->name, line_at(result->data, capacity - room), result->encoding);
    result->size = capacity - room;
    iconv_close(converter);
    return status;
}

/* Drops byte-order marks, which joined files also have within, and the end mark of DOS. */
static int unify_lines(text *source) {
    char *data = source->data;
    size_t size = source->size, kept = 0;
    while (size && data[size - 1] == '\x1A')
        size--;
    data[size] = '\0';
    for (size_t i = 0; i < size; i++) {
        if (data[i] == '\0')
            return INPUT_FAIL("%s:%zu: there is a zero byte, so this is not a text file",
                              source->name, line_at(data, kept));
        if (data[i] == '\xEF' && strncmp(data + i, "\xEF\xBB\xBF", 3) == 0)
            i += 2;
        else if (data[i] != '\r')
            data[kept++] = data[i];
        else if (data[i + 1] != '\n')
            data[kept++] = '\n';
    }
    data[kept] = '\0';
    source->size = kept;
    return 0;
}

static int too_large(const char *name) {
    return INPUT_FAIL("%s: it is larger than the limit of %zu MiB", name, TEXT_MAX_BYTES >> 20);
}

static int decode_plain(const char *name, const void *bytes, size_t size, const char *encoding,
                        text *result) {
    const char *format = match(other_formats, bytes, size);
    if (format)
        return INPUT_FAIL("%s: it is %s", name, format);
    const char *marked = match(byte_order_marks, bytes, size);
    bool may_guess = encoding && strcmp(encoding, TEXT_MAY_BE_ASIAN) == 0;
    if (marked || may_guess)
        encoding = marked;
    if (!encoding || !*encoding)
        encoding = unmarked_utf16(bytes, size);
    if (!encoding && size && memchr(bytes, 0, size))
        encoding = "ISO-8859-1"; /* always converts, so that the zero byte is what is reported */
    int status = encoding ? 0
                          : choose_byte_encoding(name, bytes, size, may_guess, &encoding,
                                                 &result->is_guessed);
    snprintf(result->encoding, sizeof result->encoding, "%s", encoding);
    if (!status)
        status = convert(bytes, size, result);
    if (!status)
        status = unify_lines(result);
    if (status)
        text_free(result);
    return status;
}

int text_decode(const char *name, const void *bytes, size_t size, const char *encoding,
                text *result) {
    enum { MOST_LAYERS = 3 };
    *result = (text){.name = name};
    int status = size > TEXT_MAX_BYTES ? too_large(name) : 0;
    byte_run content = {(char *)bytes, size};
    char *owned = NULL;
    for (int layer = 0; !status && !result->delimiter && packed_format(content.bytes, content.size);
         layer++) {
        byte_run inner = {0};
        if (layer == MOST_LAYERS)
            status = INPUT_FAIL("%s: it is packed many times over; unpack it first", name);
        else if (*content.bytes == 'P')
            status = workbook_to_csv(name, content, &inner);
        result->delimiter = inner.bytes ? ',' : '\0';
        if (!status && !inner.bytes)
            status = packed_read(name, content, NULL, &inner);
        free(owned);
        content = inner;
        owned = inner.bytes;
    }
    encoding = result->delimiter ? "UTF-8" : encoding;
    if (!status && stata_recognise(content)) {
        byte_run csv;
        status = stata_to_csv(name, content, &csv);
        result->delimiter = ',';
        free(owned);
        content = csv;
        owned = csv.bytes;
    }
    if (!status)
        status = decode_plain(name, content.bytes, content.size, encoding, result);
    free(owned);
    return status;
}

static int read_all(const char *path, FILE *file, char **bytes, size_t *size) {
    struct stat facts;
    size_t known = fstat(fileno(file), &facts) == 0 ? (size_t)facts.st_size : 0;
    if (known > TEXT_MAX_BYTES)
        return too_large(path);
    for (size_t capacity = known + 4096; *size <= TEXT_MAX_BYTES; capacity *= 2) {
        if (capacity > TEXT_MAX_BYTES)
            capacity = TEXT_MAX_BYTES + 1;
        char *larger = realloc(*bytes, capacity);
        if (!larger)
            return INPUT_NO_MEMORY(path);
        *bytes = larger;
        *size += fread(larger + *size, 1, capacity - *size, file);
        if (*size < capacity)
            return ferror(file) ? INPUT_FAIL("%s: %s", path, strerror(errno)) : 0;
    }
    return too_large(path);
}

int text_read(const char *path, const char *encoding, text *result) {
    *result = (text){.name = path};
    FILE *file = fopen(path, "rb");
    if (!file)
        return INPUT_FAIL("%s: %s", path, strerror(errno));
    char *bytes = NULL;
    size_t size = 0;
    int status = read_all(path, file, &bytes, &size);
    fclose(file);
    if (!status)
        status = text_decode(path, bytes, size, encoding, result);
    free(bytes);
    return status;
}

void text_free(text *source) {
    free(source->data);
    source->data = NULL;
    source->size = 0;
}

int32_t text_take_character(const char **string) {
    utf8proc_int32_t code;
    const utf8proc_uint8_t *bytes = (const utf8proc_uint8_t *)*string;
    utf8proc_ssize_t length = utf8proc_iterate(bytes, (utf8proc_ssize_t)strnlen(*string, 4), &code);
    *string += length > 0 ? length : *bytes != 0;
    return length > 0 ? code : -*bytes;
}

/* By way of the capital, which joins the two small sigmas. */
static int32_t take_folded(const char **string) {
    int32_t code = text_take_character(string);
    return code > 0 ? utf8proc_tolower(utf8proc_toupper(code)) : code;
}

int text_compare(const char *first, const char *second) {
    for (;;) {
        int32_t code = take_folded(&first), other = take_folded(&second);
        if (code != other || code == 0)
            return code - other;
    }
}

static bool take_word_character(const char **string) {
    int32_t code = take_folded(string);
    return code < 0 || code >= 0x80 || (code >= 'a' && code <= 'z') || (code >= '0' && code <= '9');
}

static bool starts_with_words(const char *string, const char *words) {
    while (*words)
        if (take_folded(&words) != take_folded(&string))
            return false;
    return !take_word_character(&string);
}

bool text_has_words(const char *string, const char *words) {
    for (bool in_word = false; *words && *string; in_word = take_word_character(&string))
        if (!in_word && starts_with_words(string, words))
            return true;
    return false;
}

static bool is_blank(char character) {
    return character == ' ' || character == '\t' || character == '\n';
}

char *text_trim(char *string) {
    while (is_blank(*string) || (string[0] == '\xC2' && string[1] == '\xA0'))
        string += is_blank(*string) ? 1 : 2;
    char *end = string + strlen(string);
    while (end > string &&
           (is_blank(end[-1]) || (end - string >= 2 && end[-2] == '\xC2' && end[-1] == '\xA0')))
        end -= is_blank(end[-1]) ? 1 : 2;
    *end = '\0';
    return string;
}
