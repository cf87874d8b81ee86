/*
 * Roots in one variable. The caller may keep the loop and evaluate the function itself, so that
 * the function can fail, or run in many lanes at once.
 */
#ifndef FDI_NUMERIC_ROOTS_H
#define FDI_NUMERIC_ROOTS_H

#include "numeric/function.h"

#include <stdbool.h>

/* The double that has as many doubles between it and `a` as between it and `b`, within one. */
double fdi_between(double a, double b);
bool fdi_adjacent(double a, double b);

/*
 * Bisection, for a test that only says yes or no. False once a and b, in either order, are within
 * `width` or adjacent. A width of 0 halves the count of doubles between them: at most 64 steps.
 *
 *     for (double x = 0; fdi_bisect(yes, no, width, &x);)
 *         *(test(x) ? &yes : &no) = x;
 */
bool fdi_bisect(double a, double b, double width, double *middle);

/* Two points in rising order, and a function's values there, which differ in sign. */
typedef struct fdi_root_bracket {
    double ends[2], values[2];
    /* These start at 0. */
    double earlier_width;
    int steps, last_moved;
} fdi_root_bracket;

/*
 * The Illinois method, with a bisection whenever three steps have not halved the bracket. A trial
 * keeps `margin` away from the ends, so that an end which is at the root draws in the other.
 */
double fdi_root_trial(fdi_root_bracket *bracket, double margin);

/* Moves end 0 or 1 to the trial `x`. */
void fdi_root_narrow(fdi_root_bracket *bracket, int end, double x, double value);

/* Where f passes `level`, which lies between its values fa and fb at a < b. */
double fdi_find_root(fdi_real_function f, double level, double a, double fa, double b, double fb);

#endif
