/*
 * Powers on vectors. Those that fdi_build() turns into products or a root are computed so here too,
 * so that it does not matter whether an exponent is a constant.
 */
#ifndef FDI_MODEL_COMPILE_POWER_H
#define FDI_MODEL_COMPILE_POWER_H

#include "model/compile/vector_math.h"

#if FDI_WIDTH == 1

FDI_INLINE vec vec_power(vec base, vec exponent)
{
    return fdi_power(base, exponent);
}

#else

FDI_INLINE vec nearest_whole(vec small)
{
    return (small + 0x1.8p52) - 0x1.8p52;
}

/* The products of fdi_power(), for exponents from 0 to FDI_MAX_PRODUCT_POWER. */
FDI_INLINE vec power_by_products(vec base, vec exponent)
{
    vec_integer digits = vec_to_bits(exponent + 0x1p52);
    vec power = vec_all(1);
    FDI_UNROLL
    for (uint64_t digit = FDI_MAX_PRODUCT_POWER; digit > 0; digit /= 2)
        power = power * power * vec_select((digits & digit) == digit, base, vec_all(1));
    return power;
}

/* Gives the other lanes their powers. libmvec is very slow on a base of 0, which idle lanes have.
 */
FDI_INLINE vec with_other_powers(vec power, vec_mask is_other, vec base, vec exponent)
{
    vec_mask is_product =
        (exponent == nearest_whole(exponent)) & (vec_abs(exponent) <= FDI_MAX_PRODUCT_POWER);
    if (vec_lanes(is_product, 0)) {
        power = vec_select(is_product, power_by_products(base, vec_abs(exponent)), power);
        if (vec_lanes(is_product & (exponent < 0), 0))
            power = vec_select(is_product & (exponent < 0), 1 / power, power);
    }
    vec_mask is_root = exponent == 0.5;
    if (vec_lanes(is_root, 0))
        power = vec_select(is_root, vec_sqrt(base), power);
    vec_mask is_of_zero = (vec_to_bits(base) == 0) & (exponent > 0);
    power = vec_select(is_of_zero, base, power);
    is_other &= ~(is_product | is_root | is_of_zero);
    if (!vec_lanes(is_other, 0))
        return power;
    return vec_select(is_other, vec_pow(vec_select(is_other, base, vec_all(1)), exponent), power);
}

#if VEC_HAS_FUNCTION(log2) && VEC_HAS_FUNCTION(exp2)

vec libmvec_exp2(vec a) __asm__(VEC_ABI_PREFIX "v_exp2");

/*
 * The power's logarithm, and what its rounding lost. With base = 2^e m and m near 1, the large
 * part, exponent * e, is carried exactly. The power then errs by at most 2 + |exponent| / 2 ulp,
 * which one rounding of the base would cause too.
 */
FDI_INLINE vec log2_of_power(vec base, vec exponent, vec *lost)
{
    const uint64_t one = 0x3ffULL << 52, root_of_half = 0x3fe6a09e667f3bcd;
    vec_integer biased = (vec_to_bits(base) + (one - root_of_half)) >> 52;
    vec e = vec_from_bits(biased | vec_to_bits(vec_all(0x1p52))) - (0x1p52 + 1023);
    vec small = exponent * vec_log2(vec_from_bits(vec_to_bits(base) + one - (biased << 52)));
    vec sum = vec_fma(exponent, e, small);
    *lost = vec_fma(exponent, e, -sum) + small;
    return sum;
}

FDI_INLINE vec power_from_log2(vec sum, vec lost, vec base, vec exponent)
{
    vec power = libmvec_exp2(sum);
    power = vec_fma(power, M_LN2 * lost, power);
    /* An overflow may have become NaN here, which counts as a miss. */
    fdi_lanes misses = vec_near_misses(power);
    return misses ? vec_select(vec_mask_of(misses, 0), by_lane_pow(base, exponent), power) : power;
}

FDI_INLINE vec_mask is_usual_power(vec base, vec exponent)
{
    return (base > 0x1p-120) & (base < 0x1p120) & (vec_abs(exponent) < 16) &
           (exponent != nearest_whole(exponent)) & (exponent != 0.5);
}

static inline vec vec_power(vec base, vec exponent)
{
    vec_mask is_usual = is_usual_power(base, exponent);
    vec power = vec_all(1), lost;
    if (vec_lanes(is_usual, 0)) {
        vec sum = log2_of_power(vec_select(is_usual, base, power),
                                vec_select(is_usual, exponent, power), &lost);
        power = power_from_log2(sum, lost, base, exponent);
    }
    return with_other_powers(power, ~is_usual, base, exponent);
}

/*
 * vec_power on a row. The usual powers take a third of the time of libmvec's pow, and less in two
 * passes, since the CPU then overlaps more of them.
 */
FDI_INLINE void vec_power_row(double *powers, const double *bases, const double *exponents,
                              size_t width)
{
    vec sums[FDI_MAX_LANES / FDI_WIDTH], lost[FDI_MAX_LANES / FDI_WIDTH];
    fdi_lanes usual = 0;
    FDI_EACH_VECTOR (at, width) {
        vec base = VEC(bases, at), exponent = VEC(exponents, at);
        if (vec_lanes(is_usual_power(base, exponent), 0) == fdi_first_lanes(FDI_WIDTH)) {
            usual |= fdi_lane(at);
            sums[at / FDI_WIDTH] = log2_of_power(base, exponent, &lost[at / FDI_WIDTH]);
        } else {
            VEC(powers, at) = vec_power(base, exponent);
        }
    }
    FDI_EACH_LANE (at, usual)
        VEC(powers, at) = power_from_log2(sums[at / FDI_WIDTH], lost[at / FDI_WIDTH],
                                          VEC(bases, at), VEC(exponents, at));
}

#else

FDI_INLINE vec vec_power(vec base, vec exponent)
{
    return with_other_powers(vec_all(1), ~(vec_mask){0}, base, exponent);
}

#endif
#endif

#if !(VEC_HAS_FUNCTION(log2) && VEC_HAS_FUNCTION(exp2))

FDI_INLINE void vec_power_row(double *powers, const double *bases, const double *exponents,
                              size_t width)
{
    FDI_EACH_VECTOR (at, width)
        VEC(powers, at) = vec_power(VEC(bases, at), VEC(exponents, at));
}

#endif

#endif
