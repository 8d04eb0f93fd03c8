/* JSON values for what Jansson's own constructors refuse. */
#ifndef APPS_COMMON_JSON_VALUES_H
#define APPS_COMMON_JSON_VALUES_H

#include <jansson.h>

/* null for NaN and the infinities. */
json_t *json_from_real(double value);

/* null for NULL. In text that is not UTF-8, such as an old file name, ? stands for each byte
 * outside ASCII. */
json_t *json_from_text(const char *text);

#endif
