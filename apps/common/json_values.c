#include "json_values.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

json_t *json_from_real(double value) {
    return isfinite(value) ? json_real(value) : json_null();
}

json_t *json_from_text(const char *text) {
    if (!text)
        return json_null();
    json_t *value = json_string(text);
    char *ascii = value ? NULL : strdup(text);
    if (ascii) {
        for (char *next = ascii; *next; next++)
            if ((unsigned char)*next > 127)
                *next = '?';
        value = json_string(ascii);
        free(ascii);
    }
    return value;
}
