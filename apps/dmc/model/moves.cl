/* The moves of plain.c and guided.c, which give the equations, with one work-item for each walker.
 * A marker is the walker's weight, which the library rounds at random. */

float3 draw_normals(fnc_random *random) {
    float x = fnc_random_normal(random), y = fnc_random_normal(random);
    return (float3)(x, y, (float)fnc_random_normal(random));
}

/* exp(x) - 1, bounded as on a CPU. */
float growth_from(float exponent) {
    return expm1(clamp(exponent, -40.0F, 15.0F));
}

float chance_of_contact(float3 from, float3 to, float a, float timestep) {
    float r = length(from), s = length(to);
    if (s <= a)
        return 1;
    float decay = exp(-(r - a) * (s - a) * (1 + dot(from, to) / (r * s)) / (2 * timestep));
    return fmin(a * (r + s - a) / (r * s) * decay, 1.0F);
}

/* A particle has `stride` floats. `terms` gets each walker's w - 1. */
kernel void move_plain(long count, long particles, ulong key, global float *walkers,
                       global float *copies, global double *markers, global float *terms,
                       float timestep, float diameter, float lambda, long stride,
                       float trial_energy) {
    long k = get_global_id(0);
    if (k >= count)
        return;
    global float *after = walkers + k * particles * stride;
    global float *before = copies + k * particles * stride;
    fnc_random random = fnc_random_start(key, k, 0);
    float squares = 0, lost = 0;
    for (long i = 0; i < particles; i++) {
        float3 from = vload3(0, after + i * stride);
        float3 to = from + sqrt(timestep) * draw_normals(&random);
        vstore3(from, 0, before + i * stride);
        vstore3(to, 0, after + i * stride);
        squares += dot(from * from + to * to, (float3)(1, 1, lambda * lambda));
        for (long j = 0; diameter > 0 && j < i; j++)
            lost += (1 - lost) * chance_of_contact(from - vload3(0, before + j * stride),
                                                   to - vload3(0, after + j * stride), diameter,
                                                   timestep);
    }
    markers[k] = (1.0 + growth_from(timestep * (trial_energy - squares / 4))) * (1.0 - lost);
    terms[k] = markers[k] - 1;
}

typedef struct {
    float4 r;    /* the position, then sum_{j<i} u */
    float4 push; /* J_i = grad_i sum_j u, then sum_{j<i} u'^2 */
} particle;

typedef struct {
    long particles;
    float timestep;
    float3 alpha, stiffness;
} guided_walk;

/* Fills in the pair terms, which start at zero. Gives up, with false, if two spheres overlap. */
bool correlate(global particle *walker, long particles, float a) {
    for (long i = 1; a > 0 && i < particles; i++) {
        particle own = walker[i];
        for (long j = 0; j < i; j++) {
            float3 apart = own.r.xyz - walker[j].r.xyz;
            float r = length(apart);
            if (r <= a)
                return false;
            float slope = a / (r * (r - a));
            own.push += (float4)(slope / r * apart, slope * slope);
            walker[j].push.xyz -= slope / r * apart;
            own.r.w += log1p(-a / r);
        }
        walker[i] = own;
    }
    return true;
}

/* Without the constant N sum alpha / 2. */
float local_energy(const guided_walk *walk, global const particle *walker) {
    float energy = 0;
    for (long i = 0; i < walk->particles; i++) {
        float3 r = walker[i].r.xyz, push = walker[i].push.xyz;
        energy += dot(walk->stiffness * r + walk->alpha * push, r) - dot(push, push) / 2 +
                  walker[i].push.w;
    }
    return energy;
}

float3 drift(const guided_walk *walk, particle p) {
    float3 v = p.push.xyz - walk->alpha * p.r.xyz;
    return 2 * walk->timestep / (1 + sqrt(1 + 2 * walk->timestep * dot(v, v))) * v;
}

/* log(psi(R')^2 T(R' -> R) / (psi(R)^2 T(R -> R'))) */
float log_ratio(const guided_walk *walk, global const particle *now, global const particle *next) {
    float sum = 0;
    for (long i = 0; i < walk->particles; i++) {
        particle from = now[i], to = next[i];
        float3 moved = to.r.xyz - from.r.xyz;
        float3 there = moved - drift(walk, from), back = moved + drift(walk, to);
        sum += 2 * (to.r.w - from.r.w) - dot(walk->alpha * moved, to.r.xyz + from.r.xyz) +
               dot(there - back, there + back) / (2 * walk->timestep);
    }
    return sum;
}

/* Returns whether the walker moved. */
bool try_move(const guided_walk *walk, float diameter, global particle *now, global particle *next,
              fnc_random *random) {
    for (long i = 0; i < walk->particles; i++) {
        float3 shift = drift(walk, now[i]) + sqrt(walk->timestep) * draw_normals(random);
        next[i].r = (float4)(now[i].r.xyz + shift, 0);
        next[i].push = 0;
    }
    if (!correlate(next, walk->particles, diameter) ||
        !(log_ratio(walk, now, next) > log((float)fnc_random_uniform(random))))
        return false;
    for (long i = 0; i < walk->particles; i++)
        now[i] = next[i];
    return true;
}

/* `terms` gets each walker's share of the sums before DMC_SUM_DENSITY, in their order. The weight
 * is exp(steering - effective_timestep (E_L(R) + E_L(R')) / 2), with energies from the reference.
 */
kernel void move_guided(long count, long particles, ulong key, global particle *walkers,
                        global particle *proposals, global double *markers, global float *terms,
                        float timestep, float diameter, float lambda, float across, float along,
                        float offset, float cutoff, float steering, float effective_timestep) {
    long k = get_global_id(0);
    if (k >= count)
        return;
    float3 alpha = (float3)(across, across, along), omega = (float3)(1, 1, lambda);
    guided_walk walk = {particles, timestep, alpha, (omega - alpha) * (omega + alpha) / 2};
    global particle *now = walkers + k * particles;
    fnc_random random = fnc_random_start(key, k, 0);
    float before = offset + local_energy(&walk, now);
    bool accepted = try_move(&walk, diameter, now, proposals + k * particles, &random);
    float energy = offset + local_energy(&walk, now);
    float both = fmax(before, -cutoff) + fmax(energy, -cutoff);
    float growth = growth_from(steering - effective_timestep * both / 2);
    markers[k] = 1.0 + growth;

    float3 squares = 0;
    for (long i = 0; i < particles; i++)
        squares += now[i].r.xyz * now[i].r.xyz;
    float2 q = (float2)(squares.x + squares.y, squares.z);
    terms += 9 * k;
    vstore3((float3)(growth, energy + growth * energy, accepted ? 1 : 0), 0, terms);
    vstore2(q, 0, terms + 3);
    vstore2(q * q, 0, terms + 5);
    vstore2(energy * q, 0, terms + 7);
}
