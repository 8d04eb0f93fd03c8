#include "workbook.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define BOOK_PART "xl/workbook.xml"

#ifdef HAVE_EXPAT
#include "workbook_cell.h"

#include <expat.h>

enum { MOST_ROWS = 1 << 20, MOST_COLUMNS = 1 << 14, MOST_FORMATS = 1 << 16 };

/* One reader takes all the parts, whose elements have different names. */
typedef struct workbook {
    const char *name;
    int status;
    char sheet_id[64], sheet_part[256];
    bool counts_from_1904, in_cell_styles, in_phonetics, gathers;
    bool format_is_date[MOST_FORMATS], style_is_date[MOST_FORMATS];
    size_t styles;
    /* All shared strings with their NULs, and after them the text being gathered. */
    FILE *pool;
    char *strings;
    size_t strings_size, *starts, string_count, start;
    /* The cell being read, and where the CSV stands. */
    char type[16];
    bool is_date, has_formula;
    long cell_column, row, column, width;
    FILE *csv; /* NULL on the first pass over the sheet, which finds the width */
} workbook;

static bool is(const char *name, const char *wanted) {
    const char *colon = strrchr(name, ':');
    return strcmp(colon ? colon + 1 : name, wanted) == 0;
}

static const char *attribute(const char **attributes, const char *wanted) {
    for (; *attributes; attributes += 2)
        if (is(attributes[0], wanted))
            return attributes[1];
    return "";
}

static size_t format_number(const char **attributes, const char *wanted) {
    return strtoul(attribute(attributes, wanted), NULL, 10) % MOST_FORMATS;
}

static void move_to_column(workbook *book, long column) {
    for (; book->csv && book->column < column; book->column++)
        fputc(',', book->csv);
}

static void move_to_row(workbook *book, long row) {
    if (row > MOST_ROWS || (book->csv && ftello(book->csv) > (off_t)TEXT_MAX_BYTES))
        book->status = INPUT_FAIL("%s: the sheet is too large", book->name);
    if (book->column > 0 || book->cell_column >= 0)
        move_to_column(book, book->width - 1);
    for (; !book->status && book->row < row; book->row++)
        if (book->csv)
            fputc('\n', book->csv);
    book->column = 0;
    book->cell_column = -1;
}

static void begin_text(workbook *book) {
    fflush(book->pool);
    book->start = book->strings_size;
}

static void begin_cell(workbook *book, const char **attributes) {
    long column = 0;
    for (const char *letter = attribute(attributes, "r");
         *letter >= 'A' && *letter <= 'Z' && column <= MOST_COLUMNS; letter++)
        column = 26 * column + *letter - 'A' + 1;
    book->cell_column = column > book->cell_column + 1 ? column - 1 : book->cell_column + 1;
    if (book->cell_column >= MOST_COLUMNS)
        book->status = INPUT_FAIL("%s: the sheet is too wide", book->name);
    snprintf(book->type, sizeof book->type, "%s", attribute(attributes, "t"));
    book->is_date = book->style_is_date[format_number(attributes, "s")];
    book->has_formula = false;
    begin_text(book);
}

static void note_book(workbook *book, const char *name, const char **attributes) {
    if (is(name, "workbookPr"))
        book->counts_from_1904 = strpbrk(attribute(attributes, "date1904"), "1t");
    if (is(name, "sheet") && !book->sheet_id[0] && !strstr(attribute(attributes, "state"), "idden"))
        snprintf(book->sheet_id, sizeof book->sheet_id, "%s", attribute(attributes, "id"));
    if (is(name, "Relationship") && strcmp(attribute(attributes, "Id"), book->sheet_id) == 0) {
        const char *target = attribute(attributes, "Target");
        snprintf(book->sheet_part, sizeof book->sheet_part, "%s%s", *target == '/' ? "" : "xl/",
                 target + (*target == '/'));
    }
    size_t format = format_number(attributes, "numFmtId");
    if (is(name, "numFmt") && book->styles == 0)
        book->format_is_date[format] =
            workbook_format_is_date(0, attribute(attributes, "formatCode"));
    if (is(name, "xf") && book->in_cell_styles && book->styles < MOST_FORMATS)
        book->style_is_date[book->styles++] =
            book->format_is_date[format] || workbook_format_is_date((long)format, NULL);
    book->in_cell_styles |= is(name, "cellXfs");
}

static void begin_element(void *user, const char *name, const char **attributes) {
    workbook *book = user;
    if (book->status)
        return;
    if (is(name, "c"))
        begin_cell(book, attributes);
    else if (is(name, "v") || is(name, "t"))
        book->gathers = !book->in_phonetics;
    else if (is(name, "row"))
        move_to_row(book, *attribute(attributes, "r") ? strtol(attribute(attributes, "r"), NULL, 10)
                                                      : book->row + (book->cell_column >= 0));
    else if (is(name, "si"))
        begin_text(book);
    else
        note_book(book, name, attributes);
    book->has_formula |= is(name, "f");
    book->in_phonetics |= is(name, "rPh");
}

static const char *end_text(workbook *book) {
    fputc('\0', book->pool);
    if (fflush(book->pool))
        book->status = INPUT_NO_MEMORY(book->name);
    return book->status ? "" : book->strings + book->start;
}

static void end_shared_string(workbook *book) {
    size_t count = book->string_count;
    size_t *starts = count & (count - 1)
                         ? book->starts
                         : reallocarray(book->starts, 2 * count + 1, sizeof *starts);
    if (!starts) {
        book->status = INPUT_NO_MEMORY(book->name);
        return;
    }
    book->starts = starts;
    starts[book->string_count++] = book->start;
    end_text(book);
}

static void put_cell(workbook *book, const char *text) {
    if (*text && book->cell_column >= book->width)
        book->width = book->cell_column + 1;
    if (!*text || !book->csv)
        return;
    move_to_column(book, book->cell_column);
    const char *quote = strpbrk(text, ",\"\r\n") ? "\"" : "";
    fputs(quote, book->csv);
    for (; *text; text++)
        fputs(*text == '"' ? "\"\"" : (char[]){*text, '\0'}, book->csv);
    fputs(quote, book->csv);
    if (ftello(book->csv) > (off_t)TEXT_MAX_BYTES)
        book->status = INPUT_FAIL("%s: the sheet is too large", book->name);
}

static void end_cell(workbook *book) {
    const char *text = end_text(book), *type = book->type;
    char number[64];
    size_t shared = strtoul(text, NULL, 10);
    if (!*text && book->has_formula && strcmp(type, "str") != 0) {
        book->status =
            INPUT_FAIL("%s:%ld: a formula has no value; open the workbook and save it again",
                       book->name, book->row);
    } else if (*text && strcmp(type, "s") == 0) {
        if (shared >= book->string_count)
            book->status = INPUT_FAIL("%s:%ld: the workbook is damaged", book->name, book->row);
        text = book->status ? "" : book->strings + book->starts[shared];
    } else if (*text && strcmp(type, "b") == 0) {
        text = shared ? "TRUE" : "FALSE";
    } else if (*text && (!*type || strcmp(type, "n") == 0)) {
        workbook_print_number(number, sizeof number, strtod(text, NULL), book->is_date,
                              book->counts_from_1904);
        text = number;
    }
    put_cell(book, text);
    fseeko(book->pool, (off_t)book->start, SEEK_SET);
}

static void end_element(void *user, const char *name) {
    workbook *book = user;
    book->gathers = false;
    book->in_phonetics &= !is(name, "rPh");
    book->in_cell_styles &= !is(name, "cellXfs");
    if (!book->status && is(name, "si"))
        end_shared_string(book);
    else if (!book->status && is(name, "c"))
        end_cell(book);
}

static void gather(void *user, const char *text, int length) {
    const workbook *book = user;
    if (book->gathers)
        fwrite(text, 1, length, book->pool);
}

static int parse(workbook *book, byte_run xml) {
    XML_Parser parser = XML_ParserCreate(NULL);
    if (!parser)
        return INPUT_NO_MEMORY(book->name);
    XML_SetUserData(parser, book);
    XML_SetElementHandler(parser, begin_element, end_element);
    XML_SetCharacterDataHandler(parser, gather);
    book->row = 1;
    book->cell_column = -1;
    if (xml.size && XML_Parse(parser, xml.bytes, (int)xml.size, true) != XML_STATUS_OK &&
        !book->status)
        book->status = INPUT_FAIL("%s: the workbook is damaged: %s", book->name,
                                  XML_ErrorString(XML_GetErrorCode(parser)));
    XML_ParserFree(parser);
    move_to_row(book, 0);
    return book->status;
}

static int read_parts(workbook *book, byte_run zip, byte_run *csv) {
    const char *const parts[] = {BOOK_PART, "xl/_rels/workbook.xml.rels", "xl/styles.xml",
                                 "xl/sharedStrings.xml", book->sheet_part};
    byte_run xml = {0};
    int status = 0;
    for (size_t i = 0; i < sizeof parts / sizeof *parts && !status; i++) {
        free(xml.bytes);
        status = packed_read(book->name, zip, parts[i], &xml);
        status = status ? status : parse(book, xml);
    }
    if (!status && !(book->csv = open_memstream(&csv->bytes, &csv->size)))
        status = INPUT_NO_MEMORY(book->name);
    status = status ? status : parse(book, xml);
    free(xml.bytes);
    return book->csv && fclose(book->csv) ? INPUT_NO_MEMORY(book->name) : status;
}

static int convert(const char *name, byte_run zip, byte_run *csv) {
    workbook *book = calloc(1, sizeof *book);
    if (!book)
        return INPUT_NO_MEMORY(name);
    book->name = name;
    book->pool = open_memstream(&book->strings, &book->strings_size);
    int status = book->pool ? read_parts(book, zip, csv) : INPUT_NO_MEMORY(name);
    if (book->pool)
        fclose(book->pool);
    free(book->strings);
    free(book->starts);
    free(book);
    return status;
}
#else
static int convert(const char *name, byte_run zip, byte_run *csv) {
    (void)zip, (void)csv;
    return INPUT_FAIL("%s: it is a workbook, and this build lacks Expat; save it as CSV", name);
}
#endif

int workbook_to_csv(const char *name, byte_run zip, byte_run *csv) {
    *csv = (byte_run){0};
    byte_run part;
    FNC_TRY(packed_read(name, zip, BOOK_PART, &part));
    bool is_workbook = part.bytes != NULL;
    free(part.bytes);
    return is_workbook ? convert(name, zip, csv) : 0;
}
