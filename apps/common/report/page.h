/* The text of report.html, which needs no other file and runs no script. */
#ifndef APPS_COMMON_REPORT_PAGE_H
#define APPS_COMMON_REPORT_PAGE_H

#include <jansson.h>
#include <stdio.h>

/* `subject` may be NULL. */
void page_begin(FILE *page, const char *title, const char *subject);

/* Copies in an SVG or GIF file, whose name is `name`. */
void page_add_picture(FILE *page, FILE *picture, const char *name, const char *heading,
                      const char *caption);

/* Ends with a table of the summary's numbers. */
void page_end(FILE *page, json_t *summary);

#endif
