#ifndef FDI_NUMERIC_SORT_H
#define FDI_NUMERIC_SORT_H

#include <stddef.h>

/* For qsort: puts doubles in rising order, or structs by the double that they begin with. */
int fdi_compare_doubles(const void *first, const void *second);

/* Insertion sort, for a list that is short or nearly in order. */
void fdi_sort_few(double *values, size_t count);

#endif
