/* A length of time, as people say it. */
#ifndef APPS_COMMON_DURATION_H
#define APPS_COMMON_DURATION_H

typedef struct duration_text {
    char text[48];
} duration_text;

/* Such as "3 min 20 s". */
duration_text duration_in_words(double seconds);

#endif
