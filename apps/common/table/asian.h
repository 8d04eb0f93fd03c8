/* Tells the legacy encodings of Chinese, Japanese and Korean from Western text and from each other.
 */
#ifndef APPS_COMMON_TABLE_ASIAN_H
#define APPS_COMMON_TABLE_ASIAN_H

#include <stddef.h>

/* The likeliest of them that the bytes are valid in, as iconv names it, or NULL. */
const char *asian_encoding(const unsigned char *bytes, size_t size);

#endif
