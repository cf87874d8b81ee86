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
    return (small + FDI_ROUNDER) - FDI_ROUNDER;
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

#if VEC_HAS_OWN

/*
 * Each as 2^n exp(r). With base = 2^e m and m near 1, the large part, exponent * e, is carried
 * exactly. The power then errs by at most 2 + |exponent| / 2 ulp, which one rounding of the base
 * would cause too.
 */
FDI_INLINE void usual_powers(const vec *bases, const vec *exponents, vec *powers, size_t count)
{
    log_parts parts;
    vec r[FDI_ROW_VECTORS], rounded[FDI_ROW_VECTORS];
    split_logs(bases, &parts, count);
    for (size_t k = 0; k < count; k++) {
        vec logarithm = log_of_mantissa(&parts, k), e = parts.e[k], exponent = exponents[k];
        rounded[k] =
            vec_fma(exponent, vec_fma(logarithm, vec_all(M_LOG2E), e), vec_all(FDI_ROUNDER));
        r[k] = vec_fma(exponent, logarithm, M_LN2 * vec_fma(exponent, e, FDI_ROUNDER - rounded[k]));
    }
    sum_exp_tails(r, powers, count);
    for (size_t k = 0; k < count; k++)
        powers[k] = vec_from_bits(vec_to_bits(exp_from_tail(r[k], powers[k])) +
                                  (vec_to_bits(rounded[k]) << 52));
}

/* These bounds keep the power between 2^-960 and 2^960. */
FDI_INLINE vec_mask is_usual_power(vec base, vec exponent)
{
    return (base > 0x1p-60) & (base < 0x1p60) & (vec_abs(exponent) < 16) &
           (exponent != nearest_whole(exponent)) & (exponent != 0.5);
}

static __attribute__((noinline)) vec vec_power(vec base, vec exponent)
{
    vec_mask is_usual = is_usual_power(base, exponent);
    vec power = vec_all(1);
    if (vec_lanes(is_usual, 0)) {
        vec usual_base = vec_select(is_usual, base, power),
            usual_exponent = vec_select(is_usual, exponent, power);
        usual_powers(&usual_base, &usual_exponent, &power, 1);
        fdi_lanes misses = vec_near_misses(power);
        if (misses)
            power = vec_select(vec_mask_of(misses, 0), by_lane_pow(base, exponent), power);
    }
    return with_other_powers(power, ~is_usual, base, exponent);
}

/* vec_power on an array. One without a usual lane, such as of whole exponents, skips the series. */
FDI_INLINE void vec_powers(const vec *bases, const vec *exponents, vec *powers, size_t count)
{
    fdi_lanes usual = 0;
    for (size_t k = 0; k < count; k++)
        usual |= vec_lanes(is_usual_power(bases[k], exponents[k]), k * FDI_WIDTH);
    fdi_lanes others = fdi_first_lanes(count * FDI_WIDTH) & ~usual;
    if (usual) {
        usual_powers(bases, exponents, powers, count);
        for (size_t k = 0; k < count; k++)
            others |= vec_near_misses(powers[k]) << k * FDI_WIDTH;
    }
    FDI_EACH_LANE (at, vec_vectors_of(others))
        powers[at / FDI_WIDTH] = vec_power(bases[at / FDI_WIDTH], exponents[at / FDI_WIDTH]);
}

#else

FDI_INLINE vec vec_power(vec base, vec exponent)
{
    return with_other_powers(vec_all(1), ~(vec_mask){0}, base, exponent);
}

#endif
#endif

#if !VEC_HAS_OWN

FDI_INLINE void vec_powers(const vec *bases, const vec *exponents, vec *powers, size_t count)
{
    for (size_t k = 0; k < count; k++)
        powers[k] = vec_power(bases[k], exponents[k]);
}

#endif

#endif
