#include "asian.h"

#include <errno.h>
#include <iconv.h>
#include <stdbool.h>
#include <stdint.h>

/* Of the two-byte characters in words of two or more, and of those words' other letters. */
typedef struct census {
    size_t pairs, letters;
    size_t low_leads;  /* below 0xA1, where Shift JIS has most of its characters */
    size_t low_trails; /* in the range of ASCII, which the EUC encodings never use */
    size_t hangul;     /* leads from 0xB0 to 0xC8 */
    size_t kana;       /* leads 0xA4 and 0xA5, in EUC-JP */
} census;

static bool is_letter(unsigned char byte) {
    return (byte | 0x20) >= 'a' && (byte | 0x20) <= 'z';
}

static census take_census(const unsigned char *bytes, size_t size) {
    census all = {0};
    for (size_t i = 0; i < size; i++) {
        census word = {0};
        for (; i < size && (bytes[i] > 0x80 || is_letter(bytes[i])); i++) {
            unsigned char lead = bytes[i];
            if (lead < 0x80 || i + 1 == size || bytes[i + 1] < 0x40) {
                word.letters++;
                continue;
            }
            word.pairs++;
            word.low_leads += lead < 0xA1;
            word.low_trails += bytes[++i] < 0x80;
            word.hangul += lead >= 0xB0 && lead <= 0xC8;
            word.kana += lead == 0xA4 || lead == 0xA5;
        }
        if (word.pairs > 1 || (word.pairs && word.letters > 1))
            all = (census){all.pairs + word.pairs,         all.letters + word.letters,
                           all.low_leads + word.low_leads, all.low_trails + word.low_trails,
                           all.hangul + word.hangul,       all.kana + word.kana};
    }
    return all;
}

static bool is_valid(const char *encoding, const unsigned char *bytes, size_t size) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return false;
    bool valid = true;
    for (char *in = (char *)bytes; valid && size;) {
        char discarded[4096], *out = discarded;
        size_t room = sizeof discarded;
        valid = iconv(converter, &in, &size, &out, &room) != (size_t)-1 || errno == E2BIG;
    }
    iconv_close(converter);
    return valid;
}

const char *asian_encoding(const unsigned char *bytes, size_t size) {
    census found = take_census(bytes, size);
    /* A Western word has an accent or two among many plain letters. */
    if (found.pairs < 4 || found.pairs < 3 * found.letters)
        return NULL;
    const char *likeliest = 2 * found.low_leads > found.pairs      ? "CP932"
                            : 8 * found.low_trails > found.pairs   ? "BIG5"
                            : 20 * found.hangul > 19 * found.pairs ? "CP949"
                            : 8 * found.kana > found.pairs         ? "EUC-JP"
                                                                   : "GBK";
    return is_valid(likeliest, bytes, size) ? likeliest : NULL;
}
