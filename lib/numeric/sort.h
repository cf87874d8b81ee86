/* Sorting, and searching what is sorted. */
#ifndef FDI_NUMERIC_SORT_H
#define FDI_NUMERIC_SORT_H

#include <stddef.h>

/* For qsort: puts doubles in rising order, or structs by the double that they begin with. */
int fdi_compare_doubles(const void *first, const void *second);

/* The same for complex numbers, by rising modulus. */
int fdi_compare_moduli(const void *first, const void *second);

/* And for values of uint32_t. */
int fdi_compare_indices(const void *first, const void *second);

/* Sorts, drops repeats, and returns how many are left. */
size_t fdi_sort_distinct(double *values, size_t count);

/* Insertion sort, for a list that is short or nearly in order. */
void fdi_sort_few(double *values, size_t count);

/* Adds a value that lies between two in a rising list, unless either is within `gap` of it. */
void fdi_sorted_insert(double *values, size_t *count, double value, double gap);

/* How many of `count` rising doubles, `stride` bytes apart, lie below `value`. */
static inline size_t fdi_lower_bound(const double *first, size_t count, size_t stride, double value)
{
    size_t below = 0;
    while (below < count) {
        size_t middle = (below + count) / 2;
        if (*(const double *)((const char *)first + middle * stride) < value)
            below = middle + 1;
        else
            count = middle;
    }
    return below;
}

#endif
