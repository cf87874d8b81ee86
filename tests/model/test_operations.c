/* Every row of the table of operations, so that a new one is tested by being there. */
#include "integrate/problem.h"
#include "model/compile/derivative.h"
#include "model/compile/rewrite.h"
#include "model/model.h"
#include "models.h"

#include <dlfcn.h>
#include <float.h>
#include <stdio.h>

enum {
    FIRST = FDI_OP_HELD + 1,
    POINTS = 67 /* more than a block of lanes, and no multiple of a vector */
};

static const char *const OPERANDS[] = {"a", "b", "c"};

static void draw(fdi_op op, uint64_t *seed, double x[3])
{
    const fdi_operation *row = &fdi_operations[op];
    x[0] = random_between(seed, fmax(row->low + 0.01, -4), fmin(row->high - 0.01, 4));
    x[1] = random_between(seed, -4, 4);
    x[2] = random_between(seed, -4, 4);
}

static double value_at(fdi_op op, const double x[3])
{
    return fdi_op_apply(op, x[0], x[1], x[2]);
}

/* libm's function of the row's name. Where it has none, the row's own value serves. */
static double expected_at(fdi_op op, const double x[3])
{
    const fdi_operation *row = &fdi_operations[op];
    union {
        void *found;
        double (*unary)(double), (*binary)(double, double);
    } libm = {NULL};
    /* C's abs is for integers, and its gamma is a logarithm. */
    if (op != FDI_OP_ABS)
        libm.found = dlsym(RTLD_DEFAULT, op == FDI_OP_GAMMA ? "tgamma" : row->name);
    if (!libm.found)
        return value_at(op, x);
    return row->arity == 1 ? libm.unary(x[0]) : libm.binary(x[0], x[1]);
}

/* One step of this map is the operation on the parameters a, b and c. */
static fdde_model *model_of(fdi_op op)
{
    static const char *const ARGUMENTS[] = {"", "a", "a, b", "a, b, c"};
    const fdi_operation *row = &fdi_operations[op];
    char call[40], text[120];
    if (row->name[0] >= 'a' || row->arity == 1)
        snprintf(call, sizeof call, "%s(%s)", row->name, ARGUMENTS[row->arity]);
    else
        snprintf(call, sizeof call, "a %s b", row->name);
    snprintf(text, sizeof text, "y[n+1] = %s; y[0] = 0; a = 1; b = 1; c = 1", call);
    return parsed(text);
}

static void run_on_lanes(fdi_op op, const fdde_options *options, double x[POINTS][3], double *y)
{
    fdde_model *model = model_of(op);
    fdde_ensemble *ensemble = NULL;
    assert_ok(fdde_ensemble_new(model, POINTS, &ensemble));
    for (size_t k = 0; k < COUNT(OPERANDS); k++) {
        double values[POINTS];
        for (size_t i = 0; i < POINTS; i++)
            values[i] = x[i][k];
        assert_ok(fdde_ensemble_set_values(ensemble, OPERANDS[k], values, POINTS));
    }
    assert_ok(fdde_ensemble_simulate(ensemble, &(double){1}, 1, options, y, POINTS));
    fdde_ensemble_free(ensemble);
    fdde_model_free(model);
}

static double folded(fdi_op op, const fdde_options *options, const double x[3])
{
    fdde_model *model = model_of(op);
    for (size_t k = 0; k < COUNT(OPERANDS); k++)
        set(&model, OPERANDS[k], x[k]);
    double y = NAN;
    assert_ok(fdde_simulate(model, &(double){1}, 1, options, &y, 1));
    fdde_model_free(model);
    return y;
}

START_TEST(lanes_and_folding_give_the_value_at_every_level)
{
    ck_assert_ptr_nonnull(dlsym(RTLD_DEFAULT, "atanh"));
    if (fdi_op_has(_i, FDI_NOT_IN_TEXT))
        return;
    double x[POINTS][3], y[POINTS];
    uint64_t seed = 1;
    for (size_t i = 0; i < POINTS; i++)
        draw(_i, &seed, x[i]);
    fdde_options *options = NULL;
    assert_ok(fdde_options_new(&options));
    for (fdde_cpu level = FDDE_CPU_SCALAR; level <= FDDE_CPU_AVX512; level++) {
        assert_ok(fdde_options_set_cpu(options, level));
        run_on_lanes(_i, options, x, y);
        for (size_t i = 0; i < POINTS; i++) {
            assert_relative(y[i], expected_at(_i, x[i]),
                            fdi_op_has(_i, FDI_EXACT) ? 0 : 4 * DBL_EPSILON);
            assert_near(folded(_i, options, x[i]), y[i], 0);
        }
    }
    fdde_options_free(options);
}
END_TEST

typedef struct point {
    fdi_graph *graph;
    const double *x;
} point;

static fdi_ref put_in(void *context, fdi_ref source, const fdi_node *node)
{
    (void)source;
    const point *at = context;
    return node->op == FDI_OP_INPUT ? fdi_graph_constant(at->graph, at->x[node->index]) : FDI_NONE;
}

static double derivative_at(fdi_op op, const double x[3], size_t by)
{
    fdi_graph graph = {0};
    fdi_ref of[] = {FDI_NONE, FDI_NONE, FDI_NONE}, derivative = FDI_NONE;
    for (uint32_t k = 0; k < COUNT(OPERANDS) && k < fdi_operations[op].arity; k++)
        of[k] = fdi_graph_leaf(&graph, FDI_OP_INPUT, k);
    fdi_ref root = fdi_graph_add(&graph, op, 0, of[0], of[1], of[2]);
    assert_ok(fdi_differentiate(&(fdi_differentiation){.graph = &graph, .variable = of[by]}, &root,
                                1, &derivative));
    assert_ok(fdi_rewrite(&graph, &graph, &derivative, 1, put_in, &(point){&graph, x}));
    double value = graph.nodes[derivative].value;
    fdi_graph_release(&graph);
    return value;
}

static double moved(fdi_op op, const double x[3], size_t which, double step)
{
    double there[] = {x[0], x[1], x[2]};
    there[which] += step;
    return value_at(op, there);
}

START_TEST(the_derivative_agrees_with_differences)
{
    const double h = 1e-6;
    uint64_t seed = 2;
    for (size_t i = 0; i < POINTS; i++) {
        double x[3];
        draw(_i, &seed, x);
        for (size_t k = 0; k < COUNT(OPERANDS) && k < fdi_operations[_i].arity; k++) {
            /* Of order 4, since a point may lie near a pole of gamma. */
            double near = moved(_i, x, k, h) - moved(_i, x, k, -h);
            double far = moved(_i, x, k, 2 * h) - moved(_i, x, k, -2 * h);
            double difference = (8 * near - far) / (12 * h);
            assert_near(derivative_at(_i, x, k), difference,
                        1e-7 * (fabs(difference) + fabs(value_at(_i, x))));
        }
    }
}
END_TEST

START_TEST(there_is_no_value_outside_the_domain)
{
    const fdi_operation *row = &fdi_operations[_i];
    ck_assert(isnan(fdi_op_apply(_i, NAN, 0.3, 0.3)));
    ck_assert(isinf(row->low) || isnan(fdi_op_apply(_i, row->low - 1e-9, 0.3, 0.3)));
    ck_assert(isinf(row->high) || isnan(fdi_op_apply(_i, row->high + 1e-9, 0.3, 0.3)));
}
END_TEST

START_TEST(the_traits_hold)
{
    if (fdi_op_has(_i, FDI_PROPORTIONAL))
        ck_assert_double_le(fabs(fdi_op_apply(_i, 1e-100, 1, 1)), 1e-99);
    uint64_t seed = 3;
    double first = 0;
    for (size_t i = 0; i < POINTS; i++) {
        double x[3];
        draw(_i, &seed, x);
        if (fdi_op_has(_i, FDI_COMPARISON))
            ck_assert(value_at(_i, x) == 0 || value_at(_i, x) == 1);
        if (!fdi_op_has(_i, FDI_MONOTONE | FDI_TURNS_AT_ZERO))
            continue;
        x[1] = 2;
        double outward = derivative_at(_i, x, 0) * (fdi_op_has(_i, FDI_MONOTONE) ? 1 : x[0]);
        first = first != 0 ? first : outward;
        ck_assert_double_ge(first * outward, 0);
    }
}
END_TEST

START_TEST(a_jump_or_kink_is_watched)
{
    static const char *const ARGUMENTS[] = {"", "y", "y, 2", "y, 2, 3"};
    const fdi_operation *row = &fdi_operations[_i];
    if (row->smoothness != FDI_JUMPS && row->smoothness != FDI_KINKS)
        return;
    char text[80];
    if (row->name[0] >= 'a')
        snprintf(text, sizeof text, "y' = %s(%s); y(0) = 1", row->name, ARGUMENTS[row->arity]);
    else
        snprintf(text, sizeof text, "y' = y %s 2; y(0) = 1", row->name);
    fdde_model *model = parsed(text);
    fdde_options *options = NULL;
    assert_ok(fdde_options_new(&options));
    fdi_problem problem = {0};
    fdi_ref *observed = NULL;
    assert_ok(fdi_problem_init(&problem, model, NULL, 0, &(double){1}, 1, options, &observed));
    assert_ok(fdi_problem_lower(&problem, observed));
    ck_assert_msg(problem.watches.count > 0, "%s has no case in lower.c", row->name);
    fdi_problem_release(&problem);
    fdde_options_free(options);
    fdde_model_free(model);
}
END_TEST

/* Abramowitz and Stegun, 6.3.2, 6.3.3, 6.4.2 and 6.4.4, and the recurrence 6.4.6. */
START_TEST(polygamma_has_its_known_values)
{
    const double euler = 0.57721566490153286, zeta3 = 1.2020569031595943;
    const double cases[][3] = {{1, 0, -euler},
                               {0.5, 0, -euler - 2 * M_LN2},
                               {-0.5, 0, 2 - euler - 2 * M_LN2},
                               {1, 1, M_PI * M_PI / 6},
                               {-0.5, 1, M_PI * M_PI / 2 + 4},
                               {1, 2, -2 * zeta3},
                               {-0.5, 2, 16 - 14 * zeta3}};
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_near(value_at(FDI_OP_POLYGAMMA, cases[i]), cases[i][2], 1e-14);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, polygamma_has_its_known_values);
    tcase_add_loop_test(tests, a_jump_or_kink_is_watched, FIRST, FDI_OP_COUNT);
    tcase_add_loop_test(tests, lanes_and_folding_give_the_value_at_every_level, FIRST,
                        FDI_OP_COUNT);
    tcase_add_loop_test(tests, the_derivative_agrees_with_differences, FIRST, FDI_OP_COUNT);
    tcase_add_loop_test(tests, there_is_no_value_outside_the_domain, FIRST, FDI_OP_COUNT);
    tcase_add_loop_test(tests, the_traits_hold, FIRST, FDI_OP_COUNT);
}
