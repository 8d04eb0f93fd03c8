#include "sobol.h"

/* From S. Joe and F. Y. Kuo, SIAM J. Sci. Comput. 30 (2008) 2635: a primitive polynomial and the
 * first direction numbers for each dimension after the first. */
static const struct {
    uint16_t polynomial;
    uint8_t first[8];
} published[SOBOL_DIMENSIONS - 1] = {{3, {1}},
                                     {7, {1, 3}},
                                     {11, {1, 3, 1}},
                                     {13, {1, 1, 1}},
                                     {19, {1, 1, 3, 3}},
                                     {25, {1, 3, 5, 13}},
                                     {37, {1, 1, 5, 5, 17}},
                                     {41, {1, 1, 5, 5, 5}},
                                     {47, {1, 1, 7, 11, 19}},
                                     {55, {1, 1, 5, 1, 1}},
                                     {59, {1, 1, 1, 3, 11}},
                                     {61, {1, 3, 5, 5, 31}},
                                     {67, {1, 3, 3, 9, 7, 49}},
                                     {91, {1, 1, 1, 15, 21, 21}},
                                     {97, {1, 3, 1, 13, 27, 49}},
                                     {103, {1, 1, 1, 15, 7, 5}},
                                     {109, {1, 3, 1, 15, 13, 25}},
                                     {115, {1, 1, 5, 5, 19, 61}},
                                     {131, {1, 3, 7, 11, 23, 15, 103}},
                                     {137, {1, 3, 7, 13, 13, 15, 69}},
                                     {143, {1, 1, 3, 13, 7, 35, 63}},
                                     {145, {1, 3, 5, 9, 1, 25, 53}},
                                     {157, {1, 3, 1, 13, 9, 35, 107}},
                                     {167, {1, 3, 1, 5, 27, 61, 31}},
                                     {171, {1, 1, 5, 11, 19, 41, 61}},
                                     {185, {1, 3, 5, 3, 3, 13, 69}},
                                     {191, {1, 1, 7, 13, 1, 19, 1}},
                                     {193, {1, 3, 7, 5, 13, 19, 59}},
                                     {203, {1, 1, 3, 9, 25, 29, 41}},
                                     {211, {1, 3, 5, 13, 23, 1, 55}},
                                     {213, {1, 3, 7, 3, 13, 59, 17}},
                                     {229, {1, 3, 1, 3, 5, 53, 69}},
                                     {239, {1, 1, 5, 5, 23, 33, 13}},
                                     {241, {1, 1, 7, 7, 1, 61, 123}},
                                     {247, {1, 1, 7, 9, 13, 61, 49}},
                                     {253, {1, 3, 3, 5, 3, 55, 33}},
                                     {285, {1, 3, 1, 15, 31, 13, 49, 245}},
                                     {299, {1, 3, 5, 15, 31, 59, 63, 97}},
                                     {301, {1, 3, 1, 11, 11, 11, 77, 249}},
                                     {333, {1, 3, 1, 11, 27, 43, 71, 9}},
                                     {351, {1, 1, 7, 15, 21, 11, 81, 45}},
                                     {355, {1, 3, 7, 3, 25, 31, 65, 79}},
                                     {357, {1, 3, 1, 1, 19, 11, 3, 205}},
                                     {361, {1, 1, 5, 9, 19, 21, 29, 157}},
                                     {369, {1, 3, 7, 11, 1, 33, 89, 185}},
                                     {391, {1, 3, 3, 3, 15, 9, 79, 71}},
                                     {397, {1, 3, 7, 11, 15, 39, 119, 27}},
                                     {425, {1, 1, 3, 1, 11, 31, 97, 225}},
                                     {451, {1, 1, 1, 3, 23, 43, 57, 177}},
                                     {463, {1, 3, 7, 7, 17, 17, 37, 71}},
                                     {487, {1, 3, 1, 5, 27, 63, 123, 213}},
                                     {501, {1, 1, 3, 5, 11, 43, 53, 133}}};

void sobol_begin(sobol_axis *axis, int dimension, uint32_t shift) {
    uint32_t *directions = axis->directions;
    unsigned polynomial = dimension ? published[dimension - 1].polynomial : 1;
    int degree = 31 - __builtin_clz(polynomial);
    axis->shift = shift;
    for (int bit = 0; bit < SOBOL_BITS; bit++) {
        if (dimension == 0 || bit < degree) {
            uint32_t odd = dimension ? published[dimension - 1].first[bit] : 1;
            directions[bit] = odd << (SOBOL_BITS - 1 - bit);
            continue;
        }
        directions[bit] = directions[bit - degree] >> degree;
        for (int back = 1; back <= degree; back++)
            if (polynomial >> (degree - back) & 1)
                directions[bit] ^= directions[bit - back];
    }
}

double sobol_point(const sobol_axis *axis, uint32_t index) {
    uint32_t point = axis->shift, gray = index ^ index >> 1;
    for (int bit = 0; gray; bit++, gray >>= 1)
        point ^= gray & 1 ? axis->directions[bit] : 0;
    return (point + 0.5) * 0x1p-32;
}
