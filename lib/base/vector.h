/*
 * The vector type of kernel sources, which are compiled once for each CPU level. Every operation
 * treats its lanes independently, so a member's result does not depend on its neighbours.
 */
#ifndef FDI_BASE_VECTOR_H
#define FDI_BASE_VECTOR_H

#include "base/lanes.h"

#include <math.h>
#include <string.h>

#if FDI_WIDTH > 1
#include <immintrin.h>
#endif

#define FDI_QUOTED(text) #text
#define FDI_SYMBOL(prefix, name, level) FDI_QUOTED(prefix) #name "_" FDI_QUOTED(level)

/* After a declaration, gives each CPU level's copy of the function a symbol of its own. */
#define FDI_PER_CPU(name) __asm__(FDI_SYMBOL(__USER_LABEL_PREFIX__, name, FDI_LEVEL))

/* With a sanitizer's checks in them, unrolled kernels take minutes to compile. */
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define FDI_INLINE static inline
#define FDI_UNROLL
#else
#define FDI_INLINE static inline __attribute__((always_inline))
#define FDI_UNROLL _Pragma("GCC unroll 16")
#endif

/* Steps `at` over the first `width` lanes of a row, a vector at a time. */
#define FDI_EACH_VECTOR(at, width) \
    for (size_t(at) = 0, at##_end = (width); (at) < at##_end; (at) += FDI_WIDTH)

/* An unrolled loop, for a constant count. */
#define FDI_EACH_OF(index, count) \
    FDI_UNROLL                    \
    for (size_t(index) = 0, index##_end = (count); (index) < index##_end; (index)++)

/* Arithmetic and comparison operators work on `vec`; `&` and `|` work on `vec_mask`. */
#if FDI_WIDTH == 1
typedef double vec;
typedef int vec_mask;
typedef uint64_t vec_integer;
#define VEC_LANE(vector, lane) (vector)
#else
typedef double vec __attribute__((vector_size(8 * FDI_WIDTH)));
typedef int64_t vec_mask __attribute__((vector_size(8 * FDI_WIDTH)));
typedef uint64_t vec_integer __attribute__((vector_size(8 * FDI_WIDTH)));
#define VEC_LANE(vector, lane) (vector)[lane]
#endif

#if FDI_WIDTH == 8 && defined(__AVX512F__)
#define VEC_INTRINSIC(name) _mm512_##name##_pd
#elif FDI_WIDTH == 4
#define VEC_INTRINSIC(name) _mm256_##name##_pd
#endif

typedef vec vec_unaligned __attribute__((aligned(8)));

/* The vector at an aligned place in a row. */
#define VEC(row, at) (*(vec *)((row) + (at)))
/* The array of vectors from there on. */
#define VECS(row, at) ((vec *)((row) + (at)))

FDI_INLINE vec vec_all(double value)
{
    return value - (vec){0};
}

FDI_INLINE vec vec_load_unaligned(const double *values)
{
    return *(const vec_unaligned *)values;
}

FDI_INLINE vec_integer vec_to_bits(vec values)
{
    vec_integer bits;
    memcpy(&bits, &values, sizeof bits);
    return bits;
}

FDI_INLINE vec vec_from_bits(vec_integer bits)
{
    vec values;
    memcpy(&values, &bits, sizeof values);
    return values;
}

FDI_INLINE vec vec_select(vec_mask mask, vec chosen, vec otherwise)
{
#if FDI_WIDTH == 1
    return mask ? chosen : otherwise;
#elif FDI_WIDTH == 4
    return _mm256_blendv_pd(otherwise, chosen, (vec)mask);
#else
    return (vec)((mask & (vec_mask)chosen) | (~mask & (vec_mask)otherwise));
#endif
}

/* Goes by the sign bit, which saves a comparison. */
FDI_INLINE vec vec_by_sign(vec sign, vec if_negative, vec otherwise)
{
#if FDI_WIDTH == 1
    return signbit(sign) ? if_negative : otherwise;
#elif FDI_WIDTH == 4
    return _mm256_blendv_pd(otherwise, if_negative, sign);
#else
    return vec_select((vec_mask)sign < 0, if_negative, otherwise);
#endif
}

/* The lanes where a mask holds, for the vector at `at`. */
FDI_INLINE fdi_lanes vec_lanes(vec_mask mask, size_t at)
{
#if FDI_WIDTH == 8 && defined(__AVX512F__)
    return (fdi_lanes)_mm512_movepi64_mask((__m512i)mask) << at;
#elif FDI_WIDTH == 4
    return (fdi_lanes)_mm256_movemask_pd((vec)mask) << at;
#else
    fdi_lanes lanes = 0;
    for (size_t lane = 0; lane < FDI_WIDTH; lane++)
        lanes |= (fdi_lanes)(VEC_LANE(mask, lane) & 1) << lane;
    return lanes << at;
#endif
}

FDI_INLINE vec_mask vec_mask_of(fdi_lanes lanes, size_t at)
{
#if FDI_WIDTH == 1
    return fdi_has_lane(lanes, at);
#elif FDI_WIDTH == 4
#define VEC_MASK(bits)                                                      \
    {                                                                       \
        -((bits)&1), -((bits) >> 1 & 1), -((bits) >> 2 & 1), -((bits) >> 3) \
    }
#define VEC_MASKS(from) \
    VEC_MASK(from), VEC_MASK((from) + 1), VEC_MASK((from) + 2), VEC_MASK((from) + 3)
    static const vec_mask MASKS[] = {VEC_MASKS(0), VEC_MASKS(4), VEC_MASKS(8), VEC_MASKS(12)};
    return MASKS[lanes >> at & 15];
#else
    vec_mask bit = {0};
    FDI_UNROLL
    for (int lane = 0; lane < FDI_WIDTH; lane++)
        bit[lane] = 1 << lane;
    return (bit & (int64_t)(lanes >> at)) == bit;
#endif
}

FDI_INLINE bool vec_any_of(fdi_lanes lanes, size_t at)
{
    return (lanes >> at & fdi_first_lanes(FDI_WIDTH)) != 0;
}

/* The first lane of each vector that has any of these. */
FDI_INLINE fdi_lanes vec_vectors_of(fdi_lanes lanes)
{
    FDI_UNROLL
    for (size_t shift = 1; shift < FDI_WIDTH; shift *= 2)
        lanes |= lanes >> shift;
    return lanes & ~(fdi_lanes)0 / fdi_first_lanes(FDI_WIDTH);
}

/* a * b + c, rounded once where the CPU level can. */
FDI_INLINE vec vec_fma(vec a, vec b, vec c)
{
#ifdef VEC_INTRINSIC
    return VEC_INTRINSIC(fmadd)(a, b, c);
#else
    return a * b + c;
#endif
}

/* vec_min and vec_max give b if either is NaN. */
FDI_INLINE vec vec_min(vec a, vec b)
{
#ifdef VEC_INTRINSIC
    return VEC_INTRINSIC(min)(a, b);
#else
    return vec_select(a < b, a, b);
#endif
}

FDI_INLINE vec vec_max(vec a, vec b)
{
#ifdef VEC_INTRINSIC
    return VEC_INTRINSIC(max)(a, b);
#else
    return vec_select(a > b, a, b);
#endif
}

FDI_INLINE vec vec_abs(vec a)
{
#if FDI_WIDTH == 1
    return fabs(a);
#else
    return vec_from_bits(vec_to_bits(a) & INT64_MAX);
#endif
}

FDI_INLINE vec vec_sqrt(vec a)
{
#ifdef VEC_INTRINSIC
    return VEC_INTRINSIC(sqrt)(a);
#else
    for (size_t lane = 0; lane < FDI_WIDTH; lane++)
        VEC_LANE(a, lane) = sqrt(VEC_LANE(a, lane));
    return a;
#endif
}

/*
 * 1 / a within 6%, and 1 / sqrt(a) within 4%, for a positive normal a below 1e307. The bits of a
 * double are nearly its logarithm. That will do to weigh an error, and a division is slow.
 */
FDI_INLINE vec vec_rough_inverse(vec a)
{
    return vec_from_bits(0x7fde623800000000 - vec_to_bits(a));
}

FDI_INLINE vec vec_rough_inverse_root(vec a)
{
    return vec_from_bits(0x5fe6ec8500000000 - (vec_to_bits(a) >> 1));
}

/* value^power within 8%, by reading the bits of a double as its logarithm. */
FDI_INLINE vec vec_rough_power(vec value, vec power)
{
    const double one = 1023 * 0x1p40;
    vec logarithm =
        vec_from_bits(vec_to_bits(value) >> 12 | vec_to_bits(vec_all(0x1p52))) - (0x1p52 + one);
    return vec_from_bits(vec_to_bits(logarithm * power + (0x1p52 + one)) << 12);
}

FDI_INLINE vec_mask vec_is_nan(vec a)
{
    vec same = a;
    return a != same;
}

FDI_INLINE vec_mask vec_is_finite(vec a)
{
    return vec_abs(a) < INFINITY;
}

#if FDI_WIDTH > 1
FDI_INLINE void vec_gather_four_pairs(const double *const *records, size_t field, __m256d *first,
                                      __m256d *second)
{
    __m256d even = _mm256_loadu2_m128d(records[2] + field, records[0] + field);
    __m256d odd = _mm256_loadu2_m128d(records[3] + field, records[1] + field);
    *first = _mm256_unpacklo_pd(even, odd);
    *second = _mm256_unpackhi_pd(even, odd);
}
#endif

/* Two neighbouring fields of each lane's record. Transposing beats the gather instructions. */
FDI_INLINE void vec_gather_pair(const double *const *records, size_t field, vec *pair)
{
#if FDI_WIDTH == 1
    pair[0] = records[0][field];
    pair[1] = records[0][field + 1];
#elif FDI_WIDTH == 4
    vec_gather_four_pairs(records, field, (__m256d *)&pair[0], (__m256d *)&pair[1]);
#else
    __m256d low[2], high[2];
    vec_gather_four_pairs(records, field, &low[0], &low[1]);
    vec_gather_four_pairs(records + 4, field, &high[0], &high[1]);
    for (size_t k = 0; k < 2; k++)
        pair[k] = (vec){low[k][0],  low[k][1],  low[k][2],  low[k][3],
                        high[k][0], high[k][1], high[k][2], high[k][3]};
#endif
}

/* One field of each lane's record. */
FDI_INLINE vec vec_gather(const double *const *records, size_t field)
{
#if FDI_WIDTH == 4
    return _mm256_blend_pd(
        _mm256_blend_pd(vec_all(records[0][field]), vec_all(records[1][field]), 2),
        _mm256_blend_pd(vec_all(records[2][field]), vec_all(records[3][field]), 8), 12);
#else
    vec values = {0};
    FDI_EACH_OF (lane, FDI_WIDTH)
        VEC_LANE(values, lane) = records[lane][field];
    return values;
#endif
}

FDI_INLINE void vec_scatter(vec values, double *const *records, size_t field)
{
    FDI_EACH_OF (lane, FDI_WIDTH)
        records[lane][field] = VEC_LANE(values, lane);
}

#if FDI_WIDTH > 1
FDI_INLINE void vec_scatter_four_pairs(__m256d first, __m256d second, double *const *records,
                                       size_t field)
{
    /* The intrinsics' stores may alias anything, after which every pointer is read again. */
    typedef double pair __attribute__((vector_size(16), aligned(8)));
    __m256d even = _mm256_unpacklo_pd(first, second), odd = _mm256_unpackhi_pd(first, second);
    *(pair *)(records[0] + field) = _mm256_castpd256_pd128(even);
    *(pair *)(records[1] + field) = _mm256_castpd256_pd128(odd);
    *(pair *)(records[2] + field) = _mm256_extractf128_pd(even, 1);
    *(pair *)(records[3] + field) = _mm256_extractf128_pd(odd, 1);
}

/* The pointers of a vector's lanes, as numbers. */
FDI_INLINE vec_mask vec_addresses(const void *pointers)
{
    vec_mask addresses;
    _Static_assert(sizeof addresses == FDI_WIDTH * sizeof pointers, "pointers fill a vector");
    memcpy(&addresses, pointers, sizeof addresses);
    return addresses;
}

FDI_INLINE void vec_set_addresses(void *pointers, vec_mask addresses)
{
    memcpy(pointers, &addresses, sizeof addresses);
}
#endif

/* Stores two neighbouring fields of each lane's record. */
FDI_INLINE void vec_scatter_pair(vec first, vec second, double *const *records, size_t field)
{
#if FDI_WIDTH == 1
    records[0][field] = first;
    records[0][field + 1] = second;
#else
    FDI_UNROLL
    for (size_t k = 0; k < FDI_WIDTH; k += 4)
        vec_scatter_four_pairs((__m256d){first[k], first[k + 1], first[k + 2], first[k + 3]},
                               (__m256d){second[k], second[k + 1], second[k + 2], second[k + 3]},
                               records + k, field);
#endif
}

/* Copies `rows` rows, in the given lanes only. */
FDI_INLINE void vec_copy_lanes(double *to, const double *from, size_t rows, size_t stride,
                               size_t width, fdi_lanes lanes)
{
    FDI_EACH_VECTOR (at, width) {
        vec_mask mask = vec_mask_of(lanes, at);
        for (size_t place = at; place < rows * stride; place += stride)
            VEC(to, place) = vec_select(mask, VEC(from, place), VEC(to, place));
    }
}

#endif
