/* Shorthands and models for the tests of stability. */
#ifndef TESTS_ANALYSE_EQUILIBRIA_H
#define TESTS_ANALYSE_EQUILIBRIA_H

#include "model/models.h"

#include <complex.h>
#include <stdio.h>

#define BRAZIL                                                           \
    "P' = r * P * (1 - (P(t - tau) / K)^a); P(0) = 146917459; r = 4.05;" \
    "a = 0.01; K = 227957958;"
#define LOGISTIC_MAP "x[n+1] = r * x[n] * (1 - x[n]); x[0] = 0.2;"
#define SIR                                                                                  \
    "S' = -beta * S * I; I' = beta * S * I - gamma * I; R' = gamma * I; S(0) = 1; I(0) = 0;" \
    "R(0) = 0;"

#define VALUES(...) (const double[]){__VA_ARGS__}, COUNT(((double[]){__VA_ARGS__}))

/* Frees the model. */
static inline fdde_equilibrium *found_in(fdde_model *model, const double *near, size_t count)
{
    fdde_equilibrium *equilibrium = NULL;
    assert_ok(fdde_equilibrium_find(model, near, count, &equilibrium));
    fdde_model_free(model);
    return equilibrium;
}

/* The equilibrium near the initial values. */
static inline fdde_equilibrium *equilibrium_of(const char *text)
{
    return found_in(parsed(text), NULL, 0);
}

static inline double state_of(const fdde_equilibrium *equilibrium, size_t index)
{
    double states[64];
    assert_ok(fdde_equilibrium_states(equilibrium, states, COUNT(states)));
    return states[index];
}

static inline double complex root_of(const fdde_equilibrium *equilibrium, size_t index)
{
    double real[64], imaginary[64];
    size_t count = 0;
    assert_ok(fdde_equilibrium_roots(equilibrium, real, imaginary, index + 1, &count));
    ck_assert_uint_eq(count, index + 1);
    return real[index] + I * imaginary[index];
}

static inline fdde_verdict verdict_of(const fdde_equilibrium *equilibrium)
{
    fdde_verdict verdict = FDDE_VERDICT_MARGINAL;
    assert_ok(fdde_equilibrium_classify(equilibrium, &verdict, NULL));
    return verdict;
}

static inline fdde_stability *studied(fdde_model *model)
{
    fdde_equilibrium *equilibrium = found_in(model, NULL, 0);
    fdde_stability *stability = NULL;
    assert_ok(fdde_stability_new(equilibrium, NULL, &stability));
    ck_assert(fdde_stability_converged(stability));
    fdde_equilibrium_free(equilibrium);
    return stability;
}

static inline double possibility(const fdde_stability *stability, fdde_verdict verdict)
{
    double grade = NAN;
    assert_ok(fdde_stability_possibility(stability, verdict, &grade));
    return grade;
}

static inline double necessity(const fdde_stability *stability, fdde_verdict verdict)
{
    double grade = NAN;
    assert_ok(fdde_stability_necessity(stability, verdict, &grade));
    return grade;
}

enum {
    DOMINANT = -1
};

static inline void assert_cut(const fdde_stability *stability, int state, double level, double low,
                              double high, double tolerance)
{
    fdde_number *number = NULL;
    double ends[2];
    assert_ok(state == DOMINANT ? fdde_stability_dominant(stability, &number)
                                : fdde_stability_state(stability, (size_t)state, &number));
    assert_ok(fdde_number_cut(number, level, &ends[0], &ends[1]));
    assert_near(ends[0], low, tolerance);
    assert_near(ends[1], high, tolerance);
    fdde_number_free(number);
}

static inline int brazil_rhs(double t, const double *x, const double *parameters,
                             const double *terms, double *result, void *data)
{
    (void)t, (void)data;
    result[0] = 4.05 * x[0] * (1 - pow(terms[0] / parameters[0], 0.01));
    return FDDE_CALLBACK_OK;
}

/* `text` gives tau. */
static inline fdde_model *brazil_by_callback(const char *text)
{
    fdde_builder *builder = builder_with(text);
    assert_ok(fdde_builder_add_state(builder, "P", 146917459));
    assert_ok(fdde_builder_add_parameter(builder, "K", 227957958));
    assert_ok(fdde_builder_add_term(builder, "P(t - tau)"));
    assert_ok(fdde_builder_set_rhs(builder, brazil_rhs, NULL));
    return built(builder);
}

#endif
