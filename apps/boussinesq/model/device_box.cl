/* A box as the host describes it to a kernel. C includes this too. */
#ifdef __OPENCL_VERSION__
typedef long int64_t;
#endif

enum {
    AT_ETA,
    AT_PSI,
    AT_U,
    AT_V,
    AT_RIGHT,
    AT_HIGHEST,
    AT_ARRIVAL,
    AT_SPLIT,
    AT_LAG,
    AT_BED,
    PLACES = AT_BED + 5
};

/* The planes of working memory, with a value for each cell. The host reads and writes the first. */
enum {
    WORK_TRANSFER,
    WORK_SIZE, /* the largest of these two go to the host */
    WORK_COUPLING,
    WORK_CORRECTION,
    WORK_WEST,
    WORK_EAST,
    WORK_SOUTH,
    WORK_NORTH,
    WORK_RIGHT,
    WORK_DIAGONAL,
    WORK_PLANES
};

enum { MAXIMUM_LANES = 64 };

typedef struct device_box {
    int64_t nx, ny, west, east, south, north; /* as wave_box and its owned cells */
    int64_t at[PLACES];                       /* where each field starts, in doubles */
    int64_t plane;                            /* the length of a plane */
    int64_t equation, colour, forced, forced_along_y, is_general, has_layer;
    double time, dt, dx, dy, alpha, epsilon, gravity;
    double arrival_height, waiting_offset, greatest_height, per_fade_depth;
} device_box;

#ifdef __OPENCL_VERSION__
/* What stencil.cl expects. Without contraction its coefficients have the CPU's bits, so a
 * subdomain may change sides in the middle of a solve. */
#pragma OPENCL FP_CONTRACT OFF
#define SIMD_INLINE static inline
#define IN_MEMORY global
#define WAVE_GRAVITY (s->box.gravity)

typedef int int32_t;
typedef enum wave_equation { WAVE_CONTINUITY, WAVE_BERNOULLI } wave_equation;

typedef struct wave_bed {
    global const float *depth, *gentle, *damping;
    global const double *rows;
    global const float *keeps;
} wave_bed;

typedef struct wave_box {
    double dt, gravity;
    long nx, ny;
    wave_bed bed;
    global double *eta, *psi, *u, *v, *right, *split, *lag;
} wave_box;
#endif
