/* What is to be fitted, as the user described it. */
#ifndef FDI_ANALYSE_FIT_FITTER_H
#define FDI_ANALYSE_FIT_FITTER_H

#include "model/model.h"

#include <fuzzydde/fit.h>

enum {
    FDI_FIT_MAX_FREE = 200,
    FDI_FIT_MAX_EXPERIMENTS = 10000,
    FDI_FIT_MAX_OBSERVATIONS = 10000000
};

/* A quantity that has been observed. */
typedef struct fdi_fit_series {
    char *name;
    fdi_ref node;
    size_t length; /* missing values included */
    bool has_increments;
} fdi_fit_series;

/* One that is not missing, and has a positive weight. */
typedef struct fdi_observation {
    double time, value, weight;
    double since; /* the start of an increment's interval, or NaN */
    uint32_t series;
    uint32_t place; /* within its series */
} fdi_observation;

/* Its observations follow one another. The first experiment is the fitter's own, with no name. */
typedef struct fdi_experiment {
    char *name;
    fdde_model *model;
    size_t first; /* of its observations */
} fdi_experiment;

typedef struct fdi_unknown {
    char *name;
    const fdi_symbol *symbol;
    double low, high;
    size_t experiment; /* 0: all of them share it */
} fdi_unknown;

/* The unknowns that hold in one experiment, and their nodes in a model. */
typedef struct fdi_varying {
    size_t count, unknowns[FDI_FIT_MAX_FREE];
    fdi_ref nodes[FDI_FIT_MAX_FREE];
} fdi_varying;

struct fdde_fitter {
    fdde_model *model;
    fdi_arena names;
    fdi_fit_series *series;
    size_t series_count, series_capacity;
    fdi_observation *observations;
    size_t observation_count, observation_capacity;
    fdi_unknown unknowns[FDI_FIT_MAX_FREE];
    size_t unknown_count;
    fdi_experiment *experiments;
    size_t experiment_count, experiment_capacity;
    fdde_error_model error_model;
    double dispersion; /* NaN: not known */
    struct {
        double absolute, relative;
        size_t strays;
    } allowance;
    size_t restarts;
    bool accepts_undetermined;
};

/* A snapshot, which later changes to the fitter do not touch. */
fdde_status fdi_fitter_copy(const fdde_fitter *fitter, fdde_fitter **out);

/* NULL if memory has run out; a later call may yet succeed. */
char *fdi_fitter_keep_name(fdde_fitter *fitter, const char *name);

/* The index of a quantity's series, or `series_count` if it has not been observed. */
fdde_status fdi_fitter_find_series(const fdde_fitter *fitter, const char *name, size_t *index);

/* NULL names the fitter's own. */
fdde_status fdi_fitter_find_experiment(const fdde_fitter *fitter, const char *name, size_t *index);

static inline size_t fdi_fitter_experiment_end(const fdde_fitter *fitter, size_t experiment)
{
    return experiment + 1 < fitter->experiment_count ? fitter->experiments[experiment + 1].first
                                                     : fitter->observation_count;
}

/* Finds them by name, so `model` need not be the experiment's own. */
fdde_status fdi_fitter_find_varying(const fdde_fitter *fitter, size_t experiment,
                                    const fdde_model *model, fdi_varying *varying);

/*
 * Where the interval that ends at one of some rising times begins: at the time before it. The first
 * is as long as the second, but begins no earlier than the model does.
 */
double fdi_interval_start(const fdde_model *model, const double *times, size_t count, size_t index);

/* Text for a message. Items that do not fit are cut off. */
typedef struct fdi_fit_listing {
    char text[FDI_MESSAGE_SIZE / 2];
} fdi_fit_listing;

/* "r = 0.1, K = 200". NULL `values` gives the names alone, and NULL `chosen` every unknown. */
fdi_fit_listing fdi_fitter_list(const fdde_fitter *fitter, const double *values,
                                const bool *chosen);

/* "P is 12 at time 3". */
fdi_fit_listing fdi_fitter_describe(const fdde_fitter *fitter, size_t observation);

#endif
