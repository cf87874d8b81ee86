/* These do without fmin's and fmax's care for NaN, which costs a call: they give b if either is. */
#ifndef FDI_BASE_COMPARE_H
#define FDI_BASE_COMPARE_H

static inline double fdi_smaller(double a, double b)
{
    return a < b ? a : b;
}

static inline double fdi_larger(double a, double b)
{
    return a > b ? a : b;
}

/* A NaN gives `low`, so a step that has failed stays in its box. */
static inline double fdi_within(double value, double low, double high)
{
    return fdi_smaller(fdi_larger(value, low), high);
}

/* The ends may come in either order, and a NaN stays. */
static inline double fdi_clamp(double value, double one_end, double other_end)
{
    double low = one_end < other_end ? one_end : other_end;
    double high = one_end < other_end ? other_end : one_end;
    return value < low ? low : value > high ? high : value;
}

#endif
