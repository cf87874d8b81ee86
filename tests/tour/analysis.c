/* The legs through stability, maps, fits and recurrences. */
#include "tour.h"

static void read_equilibrium(tour *t, const fdde_equilibrium *equilibrium)
{
    CALL(fdde_equilibrium_states(equilibrium, BUFFER));
    CALL(fdde_equilibrium_matrix(equilibrium, 0, NULL, BUFFER));
    CALL(fdde_equilibrium_roots(equilibrium, VALUE(0), VALUE(3), 3, &t->count));
    CALL(fdde_equilibrium_classify(equilibrium, (fdde_verdict *)&t->count, NULL));
    CALL(fdde_equilibrium_classify_within(equilibrium, NULL, (fdde_verdict *)&t->count, NULL));
}

void tour_stability(tour *t, const tour_shared *in)
{
    const fdde_options *options = in->any.options;
    const fdde_equilibrium *shared = in->any.equilibrium;
    read_equilibrium(t, shared);
    CALL(fdde_equilibrium_roots_with_options(shared, options, VALUE(0), VALUE(3), 3, &t->count));
    CALL(fdde_equilibrium_classify_with_options(shared, options, (fdde_verdict *)&t->count, NULL));
    CALL(fdde_equilibrium_critical_values(shared, "k", 2.5, 3.5, options, t->values, NULL, NULL, 4,
                                          &t->count));
    CALL(fdde_equilibrium_oscillation_values(shared, "k", 1.5, 2.5, options, BUFFER, &t->count));
    CALL(fdde_stability_new(shared, options, OUT(stability)));
    CALL(fdde_stability_possibility(LATEST(stability), FDDE_VERDICT_STABLE, VALUE(0)));
    CALL(fdde_stability_necessity(in->any.stability, FDDE_VERDICT_UNSTABLE, VALUE(0)));
    CALL(fdde_stability_possibility_within(in->any.stability, FDDE_VERDICT_STABLE, VALUE(0)));
    CALL(fdde_stability_necessity_within(in->any.stability, FDDE_VERDICT_STABLE, VALUE(0)));
    CALL(fdde_stability_state(in->any.stability, 0, OUT(number)));
    CALL(fdde_stability_dominant(in->any.stability, OUT(number)));
    read_equilibrium(t, in->delayed_rest);
    CALL(fdde_equilibrium_real_roots(in->delayed_rest, BUFFER, &t->count));
    CALL(fdde_equilibrium_find(in->unsafe, NULL, 0, OUT(equilibrium)));
    read_equilibrium(t, LATEST(equilibrium));
    /* A conserved total makes the Jacobian singular. */
    CALL(fdde_model_parse("S' = I - 2*S*I; I' = 2*S*I - I; S(0) = 0.6; I(0) = 0.4", OUT(model)));
    CALL(fdde_equilibrium_find(LATEST(model), NULL, 0, OUT(equilibrium)));
    read_equilibrium(t, LATEST(equilibrium));
    CALL(fdde_equilibrium_trace_test(LATEST(equilibrium), VALUE(0), VALUE(1), NULL));
    CALL(fdde_stability_new(LATEST(equilibrium), options, OUT(stability)));
}

void tour_maps(tour *t, const tour_shared *in)
{
    const fdde_options *options = in->any.options;
    double rates[48];
    fill_evenly(rates, COUNT(rates), 2.8, 4);
    CALL(fdde_map_cobweb(in->map, 10, BUFFER));
    CALL(fdde_map_curve(in->map, 2, LIST(0.1, 0.5), BUFFER));
    CALL(fdde_map_bifurcation(in->map, "k", rates, COUNT(rates), 50, 4, options, BUFFER));
    CALL(fdde_map_lyapunov(in->map, 10, 50, options, VALUE(0), 1));
    CALL(fdde_map_lyapunov_sweep(in->map, "k", rates, COUNT(rates), 10, 50, options, BUFFER));
    CALL(fdde_equilibrium_find_cycle(in->map, 2, LIST(0.5), OUT(equilibrium)));
    read_equilibrium(t, LATEST(equilibrium));
    CALL(fdde_equilibrium_find_all(in->map, 1, (double[]){0}, LIST(1), options, BUFFER, &t->count));
}

static void read_fit(tour *t, const fdde_fit *fit)
{
    CALL(fdde_fit_estimate(fit, 0, VALUE(0), VALUE(1), NULL));
    CALL(fdde_fit_covariance(fit, BUFFER));
    CALL(fdde_fit_correlation(fit, BUFFER));
    CALL(fdde_fit_quality(fit, NULL, VALUE(0), VALUE(1), VALUE(2)));
    CALL(fdde_fit_model(fit, OUT(model)));
}

static void tour_likelihood(tour *t, const tour_shared *in)
{
    const fdde_options *options = in->any.options;
    CALL(fdde_fit_interval(in->any.fit, 0, 0.8, options, VALUE(0), VALUE(1)));
    CALL(fdde_fit_number(in->any.fit, 0, 0.8, options, OUT(number)));
    CALL(fdde_model_parse("C[n+1] = r*C[n]; C[0] = 10; r = 2; D = s*C; s = interval(1, 2)",
                          OUT(model)));
    const fdde_model *model = LATEST(model);
    CALL(fdde_fitter_new(model, OUT(fitter)));
    CHANGE(fdde_fitter_set_errors(LATEST(fitter), FDDE_ERRORS_NEGATIVE_BINOMIAL, NAN));
    CHANGE(fdde_fitter_set_allowance(LATEST(fitter), 1, 0.1, 1));
    CHANGE(fdde_fitter_set_restarts(LATEST(fitter), 0));
    CHANGE(fdde_fitter_add_free(LATEST(fitter), "r", 1, 3));
    CHANGE(fdde_fitter_add_experiment(LATEST(fitter), "town", model));
    CHANGE(fdde_fitter_add_separate(LATEST(fitter), "C", 0, INFINITY));
    CHANGE(fdde_fitter_add_increments(LATEST(fitter), "D", (double[]){1, 2, 3, 4, 5},
                                      (double[]){9, 39, 45, 150, 220}, NULL, 5));
    CALL(fdde_fitter_solve(LATEST(fitter), options, OUT(fit)));
    CALL(fdde_fit_likelihood(LATEST(fit), VALUE(0), VALUE(1)));
    CALL(fdde_fit_experiment_model(LATEST(fit), "town", OUT(model)));
    CALL(fdde_fit_solve(LATEST(fit), "town", NULL, 0.5, LIST(6), options, OUT(solution)));
}

void tour_fits(tour *t, const tour_shared *in)
{
    const fdde_options *options = in->any.options;
    const double times[] = {0.5, 1, 1.5, 2}, values[] = {1.35, 1.7, 2.05, 2.1};
    read_fit(t, in->any.fit);
    CALL(fdde_fit_residuals(in->any.fit, "x", BUFFER));
    CALL(fdde_fitter_solve(in->any.fitter, options, OUT(fit)));
    read_fit(t, LATEST(fit));
    CALL(fdde_fitter_cover(in->any.fitter, NAN, options, OUT(number)));
    CALL(fdde_fitter_new(in->delayed, OUT(fitter)));
    CHANGE(fdde_fitter_add_data(LATEST(fitter), "twice", times, values, LIST(1, 2, 1, 1)));
    CHANGE(fdde_fitter_add_free(LATEST(fitter), "tau", -INFINITY, INFINITY));
    CHANGE(fdde_fitter_set_restarts(LATEST(fitter), 0));
    CALL(fdde_fitter_solve(LATEST(fitter), options, OUT(fit)));
    read_fit(t, LATEST(fit));
    tour_likelihood(t, in);
    CALL(fdde_regression_linear(times, values, 4, OUT(regression)));
    CALL(fdde_regression_logit(times, values, 4, 3, OUT(regression)));
    CALL(fdde_regression_value(in->any.regression, FDDE_REGRESSION_CAPACITY, VALUE(0)));
    CALL(fdde_regression_scan(in->any.regression, BUFFER));
}

static void solve_recurrence(tour *t, const fdde_recurrence *recurrence)
{
    size_t multiplicities[3];
    CALL(fdde_recurrence_roots(recurrence, VALUE(0), VALUE(3), multiplicities, 3, &t->count));
    CALL(fdde_recurrence_closed_form(recurrence, 0, OUT(closed_form)));
    CALL(fdde_closed_form_evaluate(LATEST(closed_form), LIST(3, 10), BUFFER));
}

void tour_recurrences(tour *t, const tour_shared *in)
{
    const fdde_recurrence *shared = in->any.recurrence;
    solve_recurrence(t, shared);
    CALL(fdde_recurrence_matrix_power(shared, 5, BUFFER));
    CALL(fdde_recurrence_polynomial(shared, BUFFER));
    CALL(fdde_recurrence_growth_rate(shared, VALUE(0)));
    CALL(fdde_recurrence_kojima_bound(shared, VALUE(0)));
    CALL(fdde_recurrence_stable_distribution(shared, BUFFER));
    CALL(fdde_closed_form_evaluate(in->any.closed_form, LIST(3, 10), BUFFER));
    CALL(fdde_recurrence_from_matrix((double[]){1, -1, 1, 1}, 2, (double[]){1, 0}, 0,
                                     OUT(recurrence)));
    solve_recurrence(t, LATEST(recurrence));
    CALL(fdde_recurrence_from_coefficients((double[]){1, -4, 4}, 2, (double[]){1, 0}, 0,
                                           OUT(recurrence)));
    CHANGE(fdde_recurrence_add_forcing(LATEST(recurrence), 0, LIST(1, 1), 2));
    solve_recurrence(t, LATEST(recurrence));
    CALL(fdde_model_parse("y[n+2] = 3 - y[n+1] + 2*y[n] + n*2^n; y[0] = 2; y[1] = 0", OUT(model)));
    CALL(fdde_recurrence_from_model(LATEST(model), OUT(recurrence)));
    solve_recurrence(t, LATEST(recurrence));
}
