/* The Sugeno integral or the mean of many outputs of one function, which share its evaluations. */
#ifndef FDI_FUZZY_MEASURE_INTEGRAL_H
#define FDI_FUZZY_MEASURE_INTEGRAL_H

#include "base/progress.h"
#include "fuzzy/measure/measure.h"

/* The most values of all outputs that are kept at once: a gigabyte. */
enum {
    FDI_INTEGRAL_MAX_VALUES = 1 << 27
};

typedef struct fdi_integrand {
    /* Fills `rows`, [point][output], with finite values. */
    fdde_status (*evaluate)(void *context, const double *points, size_t count, double *rows,
                            fdi_progress *progress);
    void *context;
    size_t output_count;

    bool is_sugeno;
    double low, high; /* the values that stand for the grades 0 and 1 in a Sugeno integral */

    double tolerance; /* as a fraction of the largest magnitude */
    double noise;     /* an error that is always allowed */
    size_t budget;    /* of evaluations; 0: the default */
    fdi_progress *progress;
} fdi_integrand;

/* Checks the range of a Sugeno integral, and that a mean's measure, unless NULL, is additive. */
fdde_status fdi_integrand_check(const fdi_integrand *integrand, const fdde_measure *measure);

/* The grade, from 0 to 1, that a value stands for; and the reverse. */
double fdi_integrand_grade(const fdi_integrand *integrand, double value);
double fdi_integrand_value(const fdi_integrand *integrand, double grade);

/* The error allowed for values of this magnitude. */
double fdi_integrand_allowance(const fdi_integrand *integrand, double magnitude);

size_t fdi_integrand_budget(const fdi_integrand *integrand);

/* Refuses to go on to `points` evaluations in all, of which `kept` are held at once. */
fdde_status fdi_integrand_afford(const fdi_integrand *integrand, size_t points, size_t kept);

/* Gives the work that follows its share of the progress. */
void fdi_integrand_begin_stage(const fdi_integrand *integrand);

/* Evaluates as the next stage of the progress. For a Sugeno integral the rows receive grades. */
fdde_status fdi_integrand_sample(const fdi_integrand *integrand, const double *points, size_t count,
                                 double *rows);

/* Gives a value for each output. */
fdde_status fdi_integrate_measure(const fdi_integrand *integrand, const fdde_measure *measure,
                                  double *values);

typedef enum fdi_panel_form {
    FDI_PANEL_TO_SPLIT,
    FDI_PANEL_PARABOLA,
    FDI_PANEL_POINTS /* a lone point or a jump: too narrow to split, so only its nodes are known */
} fdi_panel_form;

typedef struct fdi_panel {
    double from, to;
    size_t nodes[3]; /* at the start, the middle and the end */
    fdi_panel_form form;
    double mass;   /* its measure, if that is additive */
    double misfit; /* of the panel that it is a half of; infinite at first */
} fdi_panel;

typedef struct fdi_panelling {
    double *points, *rows; /* by node, and [node][output] */
    size_t node_count, point_capacity, row_capacity;
    fdi_panel *panels; /* in rising order */
    size_t panel_count, panel_capacity;
    double allowance; /* the error allowed, in the units of the rows */
} fdi_panelling;

/* `panelling` starts as {0}, and needs releasing after a failure too. */
fdde_status fdi_panelling_build(fdi_panelling *panelling, const fdi_integrand *integrand,
                                const fdde_measure *measure);
void fdi_panelling_release(fdi_panelling *panelling);

#endif
