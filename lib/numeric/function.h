#ifndef FDI_NUMERIC_FUNCTION_H
#define FDI_NUMERIC_FUNCTION_H

/* A function of one variable that cannot fail. */
typedef struct fdi_real_function {
    double (*at)(const void *context, double x);
    const void *context;
} fdi_real_function;

#endif
