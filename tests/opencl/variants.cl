/* The variants of variants.c. Their arithmetic is exact, so the bits must be the CPU's. */
#pragma OPENCL FP_CONTRACT OFF

kernel void blend(long first, long count, global const long *inputs, global ulong *outputs) {
    long i = get_global_id(0);
    fnc_random random = fnc_call_random(3, first + i);
    if (i < count)
        outputs[i] =
            inputs[i] + fnc_random_bits(&random) + (ulong)(1e6 * fnc_random_uniform(&random));
}

kernel void live(long count, ulong key, global ulong *names, global double *markers) {
    long i = get_global_id(0);
    if (i >= count)
        return;
    fnc_random random = fnc_random_start(key, i, names[i]);
    names[i] = fnc_random_bits(&random) >> 40;
    markers[i] = 0.5 * (names[i] % 5);
}

kernel void solve_chain(long last, long stride, long first, global double *values) {
    long i = get_global_id(0);
    for (long field = 0; field < 2 && i > 0 && i < last; field++) {
        global double *u = values + first + field * stride;
        u[i] = u[0] + (u[last] - u[0]) * i / last + (field ? -1 : 1) * (double)(i * (last - i));
    }
}
