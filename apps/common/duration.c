#include "duration.h"

#include <math.h>
#include <stdio.h>

duration_text duration_in_words(double seconds) {
    duration_text words;
    long whole = lround(fmin(fmax(seconds, 0), 1e12));
    long minutes = whole / 60, hours = minutes / 60;
    if (hours >= 48)
        snprintf(words.text, sizeof words.text, "%ld days %ld h", hours / 24, hours % 24);
    else if (hours)
        snprintf(words.text, sizeof words.text, "%ld h %ld min", hours, minutes % 60);
    else if (minutes)
        snprintf(words.text, sizeof words.text, "%ld min %ld s", minutes, whole % 60);
    else
        snprintf(words.text, sizeof words.text, "%ld s", whole);
    return words;
}
