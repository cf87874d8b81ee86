/* libm's functions on vectors: our own, or glibc's libmvec (4 ulp), or else lane by lane. */
#ifndef FDI_MODEL_COMPILE_VECTOR_MATH_H
#define FDI_MODEL_COMPILE_VECTOR_MATH_H

#include "model/compile/exponential.h"
#include "model/operation.h"

#include <float.h>

/* The functions of one argument that lib/meson.build looks for. Any other runs lane by lane. */
// clang-format off
#define VEC_FUNCTIONS(X)                                                                  \
    X(EXP, exp) X(LOG, log) X(LOG10, log10) X(LOG2, log2) X(SIN, sin) X(COS, cos) X(TAN, tan)  \
    X(ASIN, asin) X(ACOS, acos) X(ATAN, atan) X(SINH, sinh) X(COSH, cosh) X(TANH, tanh)        \
    X(ASINH, asinh) X(ACOSH, acosh) X(ATANH, atanh)
// clang-format on

#define VEC_BY_LANE(name, ...)                          \
    FDI_INLINE vec by_lane_##name(vec a, vec b)         \
    {                                                   \
        (void)b;                                        \
        for (size_t lane = 0; lane < FDI_WIDTH; lane++) \
            VEC_LANE(a, lane) = name(__VA_ARGS__);      \
        return a;                                       \
    }
#define VEC_UNARY_BY_LANE(NAME, name) VEC_BY_LANE(name, VEC_LANE(a, lane))

VEC_FUNCTIONS(VEC_UNARY_BY_LANE)
VEC_BY_LANE(pow, VEC_LANE(a, lane), VEC_LANE(b, lane))
VEC_BY_LANE(atan2, VEC_LANE(a, lane), VEC_LANE(b, lane))

/* The build looks for each function, and defines FDI_LIBMVEC_exp and so on as 1 or 0. */
#if defined(FDI_LIBMVEC) && defined(VEC_INTRINSIC)
#define VEC_HAS_FUNCTION(name) FDI_LIBMVEC_##name
#else
#define VEC_HAS_FUNCTION(name) 0
#endif

/* The names of the x86-64 vector function ABI. */
#if FDI_WIDTH == 8
#define VEC_ABI_PREFIX "_ZGVeN8"
#else
#define VEC_ABI_PREFIX "_ZGVdN4"
#endif

/*
 * The lanes that just miss a number of few digits, such as 27, or are NaN. The true value may be
 * that number, which libm would give.
 */
FDI_INLINE fdi_lanes vec_near_misses(vec a)
{
    const uint64_t ulps = 16, last_digits = (1 << 20) - 1;
    fdi_lanes near = vec_lanes(((vec_to_bits(a) + ulps) & last_digits & ~(2 * ulps - 1)) == 0, 0);
    if (__builtin_expect(!near, 1))
        return 0;
    return near & vec_lanes(((vec_to_bits(a) & last_digits) != 0) | vec_is_nan(a), 0);
}

/* Of libmvec's functions of one argument, only log10 misses values that are exact. */
#define VEC_UNARY(NAME, name)                                                                    \
    vec libmvec_##name(vec a) __asm__(VEC_ABI_PREFIX "v_" #name);                                \
    FDI_INLINE vec library_##name(vec a)                                                         \
    {                                                                                            \
        if (!VEC_HAS_FUNCTION(name))                                                             \
            return by_lane_##name(a, a);                                                         \
        vec value = libmvec_##name(a);                                                           \
        fdi_lanes misses = FDI_OP_##NAME == FDI_OP_LOG10 ? vec_near_misses(value) : 0;           \
        return misses ? vec_select(vec_mask_of(misses, 0), by_lane_##name(a, a), value) : value; \
    }
#define VEC_BINARY(name)                                                             \
    vec libmvec_##name(vec a, vec b) __asm__(VEC_ABI_PREFIX "vv_" #name);            \
    FDI_INLINE vec vec_##name(vec a, vec b)                                          \
    {                                                                                \
        return VEC_HAS_FUNCTION(name) ? libmvec_##name(a, b) : by_lane_##name(a, b); \
    }

#ifdef VEC_INTRINSIC
#define VEC_HAS_OWN 1
#else
#define VEC_HAS_OWN 0
#endif

VEC_FUNCTIONS(VEC_UNARY)

/* Zeros, negative numbers and the like go to the library. */
FDI_INLINE void own_logs(const vec *x, vec *values, size_t count)
{
    log_parts parts;
    split_logs(x, &parts, count);
    for (size_t k = 0; k < count; k++) {
        vec value = vec_fma(parts.e[k], vec_all(FDI_LN2_LOW), log_of_mantissa(&parts, k));
        value = vec_fma(parts.e[k], vec_all(M_LN2), value);
        vec_mask is_usual = (x[k] >= DBL_MIN) & (x[k] < INFINITY);
        if (__builtin_expect(vec_lanes(is_usual, 0) != fdi_first_lanes(FDI_WIDTH), 0))
            value = vec_select(is_usual, value, library_log(x[k]));
        values[k] = value;
    }
}

/* Defines vec_each_exp() and the rest, from one array of vectors to another. */
#define VEC_ON_ARRAYS(NAME, name)                                            \
    FDI_INLINE void vec_each_##name(const vec *x, vec *values, size_t count) \
    {                                                                        \
        if (VEC_HAS_OWN && FDI_OP_##NAME == FDI_OP_EXP)                      \
            own_exps(x, values, count);                                      \
        else if (VEC_HAS_OWN && FDI_OP_##NAME == FDI_OP_LOG)                 \
            own_logs(x, values, count);                                      \
        else                                                                 \
            for (size_t k = 0; k < count; k++)                               \
                values[k] = library_##name(x[k]);                            \
    }

VEC_FUNCTIONS(VEC_ON_ARRAYS)
VEC_BINARY(pow)
VEC_BINARY(atan2)

#endif
