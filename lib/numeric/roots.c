#include "numeric/roots.h"

#include "base/compare.h"

#include <float.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

enum {
    MAX_STEPS = 400
};

/* Numbers the doubles in their order. */
static int64_t rank_of(double value)
{
    int64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return bits < 0 ? -(bits & INT64_MAX) : bits;
}

double fdi_between(double a, double b)
{
    int64_t first = rank_of(a), second = rank_of(b);
    int64_t rank = first / 2 + second / 2 + (first % 2 + second % 2) / 2;
    int64_t bits = rank < 0 ? -rank : rank;
    double value = 0;
    memcpy(&value, &bits, sizeof value);
    return rank < 0 ? -value : value;
}

bool fdi_adjacent(double a, double b)
{
    int64_t first = rank_of(a), second = rank_of(b);
    return first <= second + 1 && second <= first + 1;
}

bool fdi_bisect(double a, double b, double width, double *middle)
{
    *middle = width > 0 ? a / 2 + b / 2 : fdi_between(a, b);
    return fabs(b - a) > width && *middle != a && *middle != b;
}

inline double fdi_root_trial(fdi_root_bracket *bracket, double margin)
{
    double low = bracket->ends[0], high = bracket->ends[1], width = high - low;
    double x = low + width * (bracket->values[0] / (bracket->values[0] - bracket->values[1]));
    if (margin > 0)
        x = fdi_larger(low + margin, fdi_smaller(high - margin, x));
    if (bracket->steps == 0)
        bracket->earlier_width = width;
    if (++bracket->steps % 4 == 0) {
        if (width > bracket->earlier_width / 2)
            x = low + width / 2;
        bracket->earlier_width = width;
    }
    return x > low && x < high ? x : low + width / 2;
}

inline void fdi_root_narrow(fdi_root_bracket *bracket, int end, double x, double value)
{
    if (bracket->steps > 1 && end == bracket->last_moved)
        bracket->values[1 - end] /= 2;
    bracket->ends[end] = x;
    bracket->values[end] = value;
    bracket->last_moved = end;
}

double fdi_find_root(fdi_real_function f, double level, double a, double fa, double b, double fb)
{
    if (fa == level || fb == level)
        return fa == level ? a : b;
    fdi_root_bracket bracket = {.ends = {a, b}, .values = {fa - level, fb - level}};
    bool rises = fb > level;
    double rounding = DBL_EPSILON * fabs(level);
    while (bracket.steps < MAX_STEPS) {
        double x = fdi_root_trial(&bracket, 0);
        if (!(x > bracket.ends[0] && x < bracket.ends[1]))
            return x;
        double miss = f.at(f.context, x) - level;
        if (fabs(miss) <= rounding)
            return x;
        fdi_root_narrow(&bracket, (miss > 0) == rises, x, miss);
    }
    return bracket.ends[0];
}
