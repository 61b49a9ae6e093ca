/* The network's dense loops. Each is compiled twice, portably and for AVX2, and chosen at run time.
 * Every sum has one fixed order and nothing is fused, so both versions give the same bits.
 * Every width is a multiple of LANES. */
#ifndef PARSERSTATS_KERNELS_H
#define PARSERSTATS_KERNELS_H

#include <math.h>
#include <stddef.h>

#define LANES 16

/* A matrix whose element (i, j) is at[i * row + j * column]. */
typedef struct { float *at; ptrdiff_t row, column; } Matrix;

#if defined(__GNUC__)
#define BODY static inline __attribute__((always_inline))
typedef float four_floats __attribute__((vector_size(16), aligned(4), may_alias));
#define VECTOR four_floats
#else
#define BODY static __forceinline
#define VECTOR float
#endif
#define NAMED(name) name##_portable
#define TARGET
#include "multiply.h"

#if defined(__GNUC__) && defined(__x86_64__) && !defined(_WIN32)
typedef float eight_floats __attribute__((vector_size(32), aligned(4), may_alias));
#define VECTOR eight_floats
#define NAMED(name) name##_avx2
#define TARGET __attribute__((target("avx2")))
#include "multiply.h"

static int use_avx2;
static inline int choose_kernels(int vectors) { return use_avx2 = vectors && __builtin_cpu_supports("avx2"); }
#define CHOSEN(name) (use_avx2 ? name##_avx2 : name##_portable)
#define KERNEL(name, parameters, arguments)                                                              \
    __attribute__((target("avx2"))) static inline void name##_avx2 parameters { name##_body arguments; } \
    static inline void name##_portable parameters { name##_body arguments; }
#else
static inline int choose_kernels(int vectors) { return 0; }
#define CHOSEN(name) name##_portable
#define KERNEL(name, parameters, arguments) static inline void name##_portable parameters { name##_body arguments; }
#endif

/* Lambert's continued fraction for tanh, within 1e-4 everywhere. */
BODY float squash(float x) {
    x = x < -4.9f ? -4.9f : x;
    x = x > 4.9f ? 4.9f : x;
    float s = x * x;
    return x * (135135 + s * (17325 + s * (378 + s))) / (135135 + s * (62370 + s * (3150 + s * 28)));
}

/* An LSTM cell whose input gate is one minus its forget gate. Activates `gates` in place. */
BODY void cell_forward_body(int n, float *__restrict gates, const float *__restrict before,
                            float *__restrict cell, float *__restrict output) {
    for (int i = 0; i < 3 * n; i++) gates[i] = squash(gates[i]);
    for (int i = 0; i < n; i++) {
        float keep = 0.5f + 0.5f * gates[i], show = 0.5f + 0.5f * gates[n + i];
        cell[i] = keep * before[i] + (1 - keep) * gates[2 * n + i];
        output[i] = show * cell[i];
    }
}
KERNEL(cell_forward, (int n, float *gates, const float *before, float *cell, float *output),
       (n, gates, before, cell, output))

/* Replaces `gates` by their gradient, and `d_cell` by that of the cell before. */
BODY void cell_backward_body(int n, float *__restrict keeps, float *__restrict shows, float *__restrict news,
                             const float *__restrict before, const float *__restrict cell,
                             const float *__restrict d_output, float *__restrict d_cell) {
    for (int i = 0; i < n; i++) {
        float keep = 0.5f + 0.5f * keeps[i], show = 0.5f + 0.5f * shows[i], fresh = news[i];
        float d = d_cell[i] + d_output[i] * show;
        keeps[i] = d * (before[i] - fresh) * 2 * keep * (1 - keep);
        shows[i] = d_output[i] * cell[i] * 2 * show * (1 - show);
        news[i] = d * (1 - keep) * (1 - fresh * fresh);
        d_cell[i] = d * keep;
    }
}
KERNEL(cell_backward,
       (int n, float *gates, const float *before, const float *cell, const float *d_output, float *d_cell),
       (n, gates, gates + n, gates + 2 * n, before, cell, d_output, d_cell))

/* A pair of words is scored as v . relu(a + b + c), where c depends on how far apart they are. */
typedef struct { float *a, *b, *c, *v; } Pair;

BODY void pair_score_body(int n, const float *a, const float *b, const float *c, const float *v, float *score) {
    float sums[LANES] = {0};
    for (int i = 0; i < n; i += LANES, a += LANES, b += LANES, c += LANES, v += LANES) {
#pragma GCC unroll 1
        for (int lane = 0; lane < LANES; lane++) {
            float hidden = a[lane] + b[lane] + c[lane];
            sums[lane] += (hidden > 0 ? hidden : 0) * v[lane];
        }
    }
    float fours[4];
    for (int lane = 0; lane < 4; lane++) fours[lane] = (sums[lane] + sums[lane + 8]) + (sums[lane + 4] + sums[lane + 12]);
    *score = (fours[0] + fours[2]) + (fours[1] + fours[3]);
}
KERNEL(pair_score, (int n, const Pair *x, float *score), (n, x->a, x->b, x->c, x->v, score))

BODY void pair_backward_body(int n, const Pair *x, float slope, float *__restrict a, float *__restrict b,
                             float *__restrict c, float *__restrict v) {
    Pair in = *x;
    for (int i = 0; i < n; i++) {
        float hidden = in.a[i] + in.b[i] + in.c[i], d = slope * in.v[i];
        d = hidden > 0 ? d : 0;
        a[i] += d;
        b[i] += d;
        c[i] += d;
        v[i] += slope * (hidden > 0 ? hidden : 0);
    }
}
KERNEL(pair_backward, (int n, const Pair *x, float slope, const Pair *d), (n, x, slope, d->a, d->b, d->c, d->v))

BODY void add_scaled_body(size_t n, float *__restrict sum, float factor, const float *__restrict x) {
    for (size_t i = 0; i < n; i++) sum[i] += factor * x[i];
}
KERNEL(add_scaled, (size_t n, float *sum, float factor, const float *x), (n, sum, factor, x))

/* One step of Adam, which also clears the gradient. The tiny addend keeps the moments from denormals. */
BODY void adam_body(size_t n, float *__restrict weights, float *__restrict gradient, float *__restrict mean,
                    float *__restrict square, float rate, float keep) {
    for (size_t i = 0; i < n; i++) {
        float slope = gradient[i] + 1e-12f;
        mean[i] = 0.9f * mean[i] + 0.1f * slope;
        square[i] = 0.99f * square[i] + 0.01f * slope * slope;
        weights[i] = keep * weights[i] - rate * mean[i] / (sqrtf(square[i]) + 1e-5f);
        gradient[i] = 0;
    }
}
KERNEL(adam, (size_t n, float *weights, float *gradient, float *mean, float *square, float rate, float keep),
       (n, weights, gradient, mean, square, rate, keep))

#endif
