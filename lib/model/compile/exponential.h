/*
 * exp and log on vectors, by their series. Inline and with no tables they are faster than
 * libmvec's, and err by about an ulp. They need fused products.
 *
 * Each takes up to a row of vectors, in short passes: the CPU then overlaps their chains of
 * products.
 */
#ifndef FDI_MODEL_COMPILE_EXPONENTIAL_H
#define FDI_MODEL_COMPILE_EXPONENTIAL_H

#include "base/vector.h"

enum {
    FDI_ROW_VECTORS = FDI_MAX_LANES / FDI_WIDTH,
    FDI_TOGETHER = 4
};

/* Adding this to a small number rounds it, and leaves it in the last bits of the sum. */
#define FDI_ROUNDER 0x1.8p52
/* What M_LN2 lacks of the logarithm of 2. */
#define FDI_LN2_LOW 2.3190468138462996e-17

/* The even and the odd terms are summed apart, which halves the chain. */
FDI_INLINE void sum_together(const double *terms, size_t length, const vec *x, vec *values,
                             size_t count)
{
    vec squares[FDI_TOGETHER], sums[FDI_TOGETHER], odds[FDI_TOGETHER];
    FDI_EACH_OF (k, count) {
        squares[k] = x[k] * x[k];
        sums[k] = vec_all(terms[length - 2]);
        odds[k] = vec_all(terms[length - 1]);
    }
    FDI_EACH_OF (pair, length / 2 - 1) {
        FDI_EACH_OF (k, count) {
            sums[k] = vec_fma(sums[k], squares[k], vec_all(terms[length - 4 - 2 * pair]));
            odds[k] = vec_fma(odds[k], squares[k], vec_all(terms[length - 3 - 2 * pair]));
        }
    }
    FDI_EACH_OF (k, count)
        values[k] = vec_fma(odds[k], x[k], sums[k]);
}

FDI_INLINE void sum_series(const double *terms, size_t length, const vec *x, vec *values,
                           size_t count)
{
    size_t k = 0;
    for (; k + FDI_TOGETHER <= count; k += FDI_TOGETHER)
        sum_together(terms, length, x + k, values + k, FDI_TOGETHER);
    for (; k < count; k++)
        sum_together(terms, length, x + k, values + k, 1);
}

/* (exp(r) - 1 - r) / r^2, for r up to log(2) / 2 in size. */
FDI_INLINE void sum_exp_tails(const vec *r, vec *tails, size_t count)
{
    static const double TERMS[] = {1.0 / 2,        1.0 / 6,         1.0 / 24,
                                   1.0 / 120,      1.0 / 720,       1.0 / 5040,
                                   1.0 / 40320,    1.0 / 362880,    1.0 / 3628800,
                                   1.0 / 39916800, 1.0 / 479001600, 1.0 / 6227020800};
    sum_series(TERMS, sizeof TERMS / sizeof *TERMS, r, tails, count);
}

FDI_INLINE vec exp_from_tail(vec r, vec tail)
{
    return 1 + vec_fma(r * r, tail, r);
}

FDI_INLINE void own_exps(const vec *x, vec *values, size_t count)
{
    vec r[FDI_ROW_VECTORS], n[FDI_ROW_VECTORS];
    for (size_t k = 0; k < count; k++) {
        /* Beyond these bounds the result is 0 or infinite anyway. NaN passes. */
        vec bounded = vec_min(vec_all(750), vec_max(vec_all(-750), x[k]));
        n[k] = vec_fma(bounded, vec_all(M_LOG2E), vec_all(FDI_ROUNDER)) - FDI_ROUNDER;
        r[k] = vec_fma(n[k], vec_all(-FDI_LN2_LOW), vec_fma(n[k], vec_all(-M_LN2), bounded));
    }
    sum_exp_tails(r, values, count);
    /* 2^n may be out of range when the result is not, so it is applied in halves. */
    for (size_t k = 0; k < count; k++) {
        const double biased = FDI_ROUNDER + 1023;
        vec half = vec_fma(n[k], vec_all(0.5), vec_all(biased)),
            other_half = n[k] + biased - half + biased;
        values[k] = exp_from_tail(r[k], values[k]) * vec_from_bits(vec_to_bits(half) << 52) *
                    vec_from_bits(vec_to_bits(other_half) << 52);
    }
}

/* x = 2^e (1 + f) with a small f, whose logarithm is 2 atanh(s) for s = f / (2 + f). */
typedef struct log_parts {
    vec e[FDI_ROW_VECTORS], f[FDI_ROW_VECTORS], s[FDI_ROW_VECTORS];
    vec squares[FDI_ROW_VECTORS], tails[FDI_ROW_VECTORS];
} log_parts;

/* For positive normal numbers. */
FDI_INLINE void split_logs(const vec *x, log_parts *parts, size_t count)
{
    static const double TERMS[] = {2.0 / 3,  2.0 / 5,  2.0 / 7,  2.0 / 9,  2.0 / 11,
                                   2.0 / 13, 2.0 / 15, 2.0 / 17, 2.0 / 19, 2.0 / 21};
    const uint64_t one = 0x3ffULL << 52, root_of_half = 0x3fe6a09e667f3bcd;
    for (size_t k = 0; k < count; k++) {
        vec_integer biased = (vec_to_bits(x[k]) + (one - root_of_half)) >> 52;
        vec m = vec_from_bits(vec_to_bits(x[k]) + one - (biased << 52));
        parts->e[k] = vec_from_bits(biased | vec_to_bits(vec_all(0x1p52))) - (0x1p52 + 1023);
        parts->f[k] = m - 1;
        parts->s[k] = (m - 1) / (m + 1);
        parts->squares[k] = parts->s[k] * parts->s[k];
    }
    sum_series(TERMS, sizeof TERMS / sizeof *TERMS, parts->squares, parts->tails, count);
}

/* log(1 + f). As 2 s = f - s f with f exact, the rounding of s touches only a small part. */
FDI_INLINE vec log_of_mantissa(const log_parts *parts, size_t k)
{
    vec f = parts->f[k];
    return vec_fma(parts->s[k], vec_fma(parts->squares[k], parts->tails[k], -f), f);
}

#endif
