#include "lib/runtime/division.h"
#include "tests/tap.h"

#include <string.h>

enum { MOST = 8 };

/* Each set is a picture of the cores, such as "xx..". The result names each core's rank. */
static void check(const char *what, const char *expected, int ranks, const char *const sets[]) {
    int cores = (int)strlen(expected), owner[MOST], shares[MOST];
    bool allowed[MOST * MOST] = {0};
    for (int rank = 0; rank < ranks; rank++)
        for (int core = 0; core < cores; core++)
            allowed[rank * cores + core] = sets[rank][core] == 'x';
    divide_cores(allowed, ranks, cores, owner, shares);

    char result[MOST + 1] = "";
    for (int core = 0; core < cores; core++) {
        result[core] = (char)(owner[core] < 0 ? '.' : '0' + owner[core]);
        if (owner[core] >= 0)
            shares[owner[core]]--;
    }
    bool shares_add_up = true;
    for (int rank = 0; rank < ranks; rank++)
        shares_add_up &= shares[rank] == 0;
    ok(strcmp(result, expected) == 0 && shares_add_up, "%s: %s", what, result);
}

int main(void) {
    check("one rank", "0000", 1, (const char *[]){"xxxx"});
    check("disjoint sets", "01..", 2, (const char *[]){"x...", ".x.."});
    check("equal sets", "00011122", 3, (const char *[]){"xxxxxxxx", "xxxxxxxx", "xxxxxxxx"});
    check("two sockets", "00221133", 4,
          (const char *[]){"xxxx....", "....xxxx", "xxxx....", "....xxxx"});
    check("overlapping sets", "0011", 2, (const char *[]){"xxx.", ".xxx"});
    check("a set inside another", "1000", 2, (const char *[]){"xxxx", "x..."});
    check("a ring of sets", "012", 3, (const char *[]){"xx.", ".xx", "x.x"});
    check("more ranks than cores", "01", 3, (const char *[]){"xx", "xx", "xx"});
    return done_testing();
}
