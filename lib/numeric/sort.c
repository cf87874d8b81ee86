#include "numeric/sort.h"

#include <complex.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

int fdi_compare_doubles(const void *first, const void *second)
{
    double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

int fdi_compare_moduli(const void *first, const void *second)
{
    double a = cabs(*(const double complex *)first), b = cabs(*(const double complex *)second);
    return fdi_compare_doubles(&a, &b);
}

int fdi_compare_indices(const void *first, const void *second)
{
    uint32_t a = *(const uint32_t *)first, b = *(const uint32_t *)second;
    return (a > b) - (a < b);
}

size_t fdi_sort_distinct(double *values, size_t count)
{
    size_t kept = 0;
    qsort(values, count, sizeof *values, fdi_compare_doubles);
    for (size_t i = 0; i < count; i++)
        if (kept == 0 || values[i] != values[kept - 1])
            values[kept++] = values[i];
    return kept;
}

void fdi_sort_few(double *values, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        double value = values[i];
        size_t place = i;
        for (; place > 0 && values[place - 1] > value; place--)
            values[place] = values[place - 1];
        values[place] = value;
    }
}

void fdi_sorted_insert(double *values, size_t *count, double value, double gap)
{
    size_t at = fdi_lower_bound(values, *count, sizeof value, value - gap);
    if (at == 0 || at == *count || values[at] <= value + gap)
        return;
    memmove(values + at + 1, values + at, ((*count)++ - at) * sizeof value);
    values[at] = value;
}
