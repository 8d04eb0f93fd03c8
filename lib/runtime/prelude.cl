/* Goes before every program: the random streams, and the library's own kernels. */
#pragma OPENCL EXTENSION cl_khr_fp64 : enable

typedef struct {
    ulong seed, family, block, item, step, words[4];
    int unused, has_spare;
    double spare;
} fnc_random;

/* The same streams as fnc_random_init and fnc_call_random give on the host. */
fnc_random fnc_random_start(ulong seed, ulong item, ulong step) {
    fnc_random random = {seed, 0, 0, item, step, {0, 0, 0, 0}, 0, 0, 0};
    return random;
}

fnc_random fnc_call_random(ulong seed, long index) {
    fnc_random random = fnc_random_start(seed, index, 0);
    random.family = 1;
    return random;
}

/* Philox4x64-10. */
ulong fnc_random_bits(fnc_random *random) {
    if (random->unused == 0) {
        ulong a = random->block++, b = random->item, c = random->step, d = 0;
        ulong key0 = random->seed, key1 = random->family;
        for (int round = 0; round < 10; round++) {
            const ulong first = 0xD2E7470EE14C6C93UL, second = 0xCA5A826395121157UL;
            ulong next_a = mul_hi(second, c) ^ b ^ key0, next_c = mul_hi(first, a) ^ d ^ key1;
            b = second * c;
            d = first * a;
            a = next_a;
            c = next_c;
            key0 += 0x9E3779B97F4A7C15UL;
            key1 += 0xBB67AE8584CAA73BUL;
        }
        random->words[0] = a;
        random->words[1] = b;
        random->words[2] = c;
        random->words[3] = d;
        random->unused = 4;
    }
    return random->words[4 - random->unused--];
}

double fnc_random_uniform(fnc_random *random) {
    return ((double)(fnc_random_bits(random) >> 12) + 0.5) * 0x1p-52;
}

double fnc_random_normal(fnc_random *random) {
    random->has_spare = !random->has_spare;
    if (!random->has_spare)
        return random->spare;
    double x, y, radius2;
    do {
        x = 2 * fnc_random_uniform(random) - 1;
        y = 2 * fnc_random_uniform(random) - 1;
        radius2 = x * x + y * y;
    } while (radius2 >= 1);
    double scale = sqrt(-2 * log(radius2) / radius2);
    random->spare = y * scale;
    return x * scale;
}

/* Walker i after branching is walker sources[i] from before. */
kernel void fnc_branch(long count, long size, global const long *sources,
                       global const uchar *before, global uchar *after) {
    long i = get_global_id(0);
    for (long byte = 0; i < count && byte < size; byte++)
        after[i * size + byte] = before[sources[i] * size + byte];
}

/* Copies the listed points of every field to `packed`, or from it. */
kernel void fnc_copy_points(long count, long fields, long stride, long first_value,
                            global double *values, long first_point, global const long *points,
                            global double *packed, long packing) {
    long i = get_global_id(0);
    for (long field = 0; i < count && field < fields; field++) {
        global double *value = values + first_value + field * stride + points[first_point + i];
        if (packing)
            packed[field * count + i] = *value;
        else
            *value = packed[field * count + i];
    }
}

/* Each of `lanes` work-items sums its share of |now - before|^2 and |now|^2. */
kernel void fnc_measure(long lanes, long count, long fields, long stride, long now, long before,
                        global const double *values, long first_point, global const long *points,
                        global double *sums) {
    long lane = get_global_id(0);
    if (lane >= lanes)
        return;
    double change = 0, norm = 0;
    for (long field = 0; field < fields; field++)
        for (long i = lane; i < count; i += lanes) {
            long place = field * stride + points[first_point + i];
            double difference = values[now + place] - values[before + place];
            change += difference * difference;
            norm += values[now + place] * values[now + place];
        }
    sums[2 * lane] = change;
    sums[2 * lane + 1] = norm;
}

#line 1
