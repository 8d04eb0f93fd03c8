/* Names from the input, made safe to show. Bytes that are not UTF-8 become U+FFFD, and control
 * characters become spaces. */
#ifndef APPS_COMMON_REPORT_PLAIN_TEXT_H
#define APPS_COMMON_REPORT_PLAIN_TEXT_H

#include <stdio.h>

enum { QUOTED_MOST_CHARACTERS = 80 };

typedef struct quoted_text {
    char text[8 * QUOTED_MOST_CHARACTERS];
    int characters; /* that will be seen */
} quoted_text;

/* A gnuplot string, with its quotes, cut to `most` characters. It is for labels and titles on a
 * terminal that is not "enhanced", and not for tics, whose text gnuplot takes for a format. */
quoted_text quote_for_gnuplot(const char *name, int most);

void put_html_text(FILE *page, const char *text);

#endif
