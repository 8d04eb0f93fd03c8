#include "lib/runtime/division.h"

#include <limits.h>
#include <string.h>

static int free_cores(const bool *allowed, int cores, const int *owner) {
    int count = 0;
    for (int core = 0; core < cores; core++)
        count += allowed[core] && owner[core] < 0;
    return count;
}

/* Of the ranks that can still get a core: the poorest, then the one with the least choice. */
static int next_rank(const bool *allowed, int ranks, int cores, const int *owner,
                     const int *shares) {
    int best = -1, best_choice = 0;
    for (int rank = 0; rank < ranks; rank++) {
        int choice = free_cores(allowed + rank * cores, cores, owner);
        if (choice > 0 && (best < 0 || shares[rank] < shares[best] ||
                           (shares[rank] == shares[best] && choice < best_choice))) {
            best = rank;
            best_choice = choice;
        }
    }
    return best;
}

static int least_wanted_core(const bool *allowed, int ranks, int cores, const int *owner,
                             int rank) {
    int best = 0, fewest_rivals = INT_MAX;
    for (int core = 0; core < cores; core++) {
        if (!allowed[rank * cores + core] || owner[core] >= 0)
            continue;
        int rivals = 0;
        for (int other = 0; other < ranks; other++)
            rivals += allowed[other * cores + core];
        if (rivals < fewest_rivals) {
            best = core;
            fewest_rivals = rivals;
        }
    }
    return best;
}

/* Ranks with equal sets trade cores until each has neighbouring ones, which share caches. */
static void make_contiguous(const bool *allowed, int cores, int *owner) {
    for (int low = 0; low < cores; low++)
        for (int high = low + 1; high < cores; high++) {
            int first = owner[low], second = owner[high];
            if (second >= 0 && second < first &&
                memcmp(allowed + first * cores, allowed + second * cores, cores) == 0) {
                owner[low] = second;
                owner[high] = first;
            }
        }
}

void divide_cores(const bool *allowed, int ranks, int cores, int *owner, int *shares) {
    memset(shares, 0, ranks * sizeof *shares);
    for (int core = 0; core < cores; core++)
        owner[core] = -1;
    for (int rank; (rank = next_rank(allowed, ranks, cores, owner, shares)) >= 0;) {
        owner[least_wanted_core(allowed, ranks, cores, owner, rank)] = rank;
        shares[rank]++;
    }
    make_contiguous(allowed, cores, owner);
}
