#include "numeric/sort.h"

#include <complex.h>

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
