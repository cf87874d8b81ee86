/* The graph that solvers get, read here by a plain loop so that no solver is involved. */
#include "model/model.h"
#include "models.h"

enum {
    MAX_NODES = 256,
    MAX_STATES = 16
};

static double result_of(const fdde_model *model, const fdi_node *result, const double *values)
{
    const fdi_node *nodes = model->graph.nodes, *call = &nodes[result->operands[0]];
    const fdi_function *function = &model->functions[call->index];
    double inputs[MAX_STATES], outputs[MAX_STATES];
    size_t count = function->input_count;
    for (fdi_ref list = call->operands[0]; list != FDI_NONE; list = nodes[list].operands[1])
        inputs[--count] = values[nodes[list].operands[0]];
    ck_assert_int_eq(function->evaluate(function->context, 1, inputs, outputs, NULL), 0);
    return outputs[result->index];
}

static void evaluate(const fdde_model *model, double time, const double *states, double *values)
{
    ck_assert_uint_le(model->graph.count, MAX_NODES);
    for (size_t i = 0; i < model->graph.count; i++) {
        const fdi_node *node = &model->graph.nodes[i];
        double operands[3] = {0};
        for (size_t k = 0; k < 3; k++)
            if (node->operands[k] != FDI_NONE)
                operands[k] = values[node->operands[k]];
        switch (node->op) {
        case FDI_OP_CONSTANT: values[i] = node->value; break;
        case FDI_OP_TIME: values[i] = time; break;
        case FDI_OP_STATE: values[i] = states[node->index]; break;
        case FDI_OP_RESULT: values[i] = result_of(model, node, values); break;
        case FDI_OP_NAMED:
        case FDI_OP_FUZZY: values[i] = operands[0]; break;
        default: values[i] = fdi_op_apply(node->op, operands[0], operands[1], operands[2]);
        }
    }
}

/* A state or a named subexpression of a difference equation, at the index n. Frees the model. */
static double value_at_index(fdde_model *model, const char *name, int n)
{
    double states[MAX_STATES] = {0}, values[MAX_NODES] = {0};
    int start = (int)model->start_time;
    evaluate(model, start, states, values);
    for (int time = start; time <= n; time++) {
        for (size_t i = 0; i < model->state_count; i++)
            states[i] =
                values[time == start ? model->states[i].initial : model->states[i].equation];
        evaluate(model, time, states, values);
    }
    fdi_ref node = FDI_NONE;
    assert_ok(fdi_model_find_quantity(model, name, &node));
    fdde_model_free(model);
    return values[node];
}

static double iterated(const char *text, const char *name, int n)
{
    return value_at_index(parsed(text), name, n);
}

START_TEST(a_second_order_equation_in_each_of_its_spellings)
{
    static const char *const texts[] = {
        "y[n+2] = 3 - y[n+1] + 2*y[n]; y[0] = 2; y[1] = 0",
        "y[n] = 3 - y[n-1] + 2*y[n-2]; y[1] = 0; y[0] = 2",
        "y[1+n] = 3 - y + 2*y[n-d]; d = 1; y[-1] = -0.5; y[0] = 2",
        "y[n+1] = 3 - y[n] + old; old = 2*y[n-1]; y[k] = 7; y[k+1] = -4; k = 2"};
    for (size_t i = 0; i < COUNT(texts); i++)
        for (int n = 2; n < 12; n++)
            assert_near(iterated(texts[i], "y", n), 1 + pow(-2, n) + n, 0);
}
END_TEST

START_TEST(n_means_what_it_does_in_each_equation)
{
    const char *sums = "a[n] = a[n-1] + g; b[n+1] = b[n] + g; c[n+3] = c[n+2] + g; g = n^2\n"
                       "a[0] = 0; b[0] = 0; c[0] = 0";
    assert_near(iterated(sums, "a", 4), 1 + 4 + 9 + 16, 0);
    assert_near(iterated(sums, "b", 4), 0 + 1 + 4 + 9, 0);
    assert_near(iterated(sums, "c", 4), 4 + 1 + 0 + 1, 0);
    assert_near(iterated(sums, "g", 4), 16, 0);
    assert_near(iterated("f[n] = n * f[n-1]; f[3] = 6", "f", 6), 720, 0);
}
END_TEST

START_TEST(states_of_a_system_may_differ_in_order)
{
    const char *lagging = "x[n+1] = y[n-1]; y[n+1] = y[n] + 1; x[0] = 9; y[-1] = 4; y[0] = 5";
    assert_near(iterated(lagging, "x", 0), 9, 0);
    assert_near(iterated(lagging, "x", 3), 6, 0);
    const char *leading = "x[n+2] = y[n]; y[n+1] = y[n] + 1; x[0] = 8; x[1] = 9; y[0] = 5";
    assert_near(iterated(leading, "x", 1), 9, 0);
    assert_near(iterated(leading, "x", 4), 7, 0);
    const char *same_step = "y[n+1] = 10 * x[n+1]; x[n+1] = x[n] + x[0]; x[0] = 2; y[0] = 0";
    assert_near(iterated(same_step, "y", 3), 80, 0);
    const char *constant = "x[n+1] = 3; f = x[n+1]; a[n+1] = f; b[n+2] = f\n"
                           "x[0] = 1; a[0] = 0; b[0] = 0";
    assert_near(iterated(constant, "a", 1), 3, 0);
    assert_near(iterated(constant, "b", 1), 1, 0);

    fdde_model *model = parsed(lagging);
    ck_assert_uint_eq(fdde_model_state_count(model), 2);
    ck_assert_uint_eq(model->state_count, 3);
    ck_assert_str_eq(model->states[2].name, "y[n-1]");
    assert_near(value_of(model, "y"), 5, 0);
    assert_near(value_of(model, "y[-1]"), 4, 0);
    fdde_model_free(model);
}
END_TEST

/* x[n+1] = n * (x[n] + term) */
static int derangements(double n, const double *x, const double *parameters, const double *terms,
                        double *next, void *data)
{
    (void)parameters, (void)data;
    next[0] = n * (x[0] + terms[0]);
    return FDDE_CALLBACK_OK;
}

START_TEST(a_callback_may_be_a_map_that_reads_earlier_values)
{
    fdde_builder *builder = builder_with("x[1] = 0");
    assert_ok(fdde_builder_add_state(builder, "x", 1));
    assert_ok(fdde_builder_set_start_time(builder, 2));
    assert_ok(fdde_builder_add_term(builder, "x[n-1]"));
    assert_ok(fdde_builder_set_rhs(builder, derangements, NULL));
    assert_ok(fdde_builder_set_discrete(builder, 1));
    assert_near(value_at_index(built(builder), "x", 7), round(5040 / M_E), 0);
}
END_TEST

START_TEST(a_subexpression_read_at_two_shifts_holds_one_fuzzy_input)
{
    fdde_model *model = parsed("a[n] = g; b[n+1] = g; g = n * interval(1, 2); a[0] = 0; b[0] = 0");
    ck_assert_uint_eq(model->fuzzy_input_count, 1);
    fdde_model_free(model);
}
END_TEST

START_TEST(a_subexpression_without_a_value_at_n_is_no_output)
{
    fdde_model *model = parsed("x[n] = twice; twice = 2 * old; old = x[n-1]; x[0] = 1");
    ck_assert_uint_eq(fdde_model_expression_count(model), 0);
    fdde_model_free(model);
}
END_TEST

static const fdi_node *node_at(const fdde_model *model, fdi_ref ref, fdi_op op)
{
    ck_assert_int_eq(model->graph.nodes[ref].op, op);
    return &model->graph.nodes[ref];
}

START_TEST(expressions_stay_as_written)
{
    fdde_model *model = parsed("x' = 1 * 2 * x(t) - x(t - tau); x(0) = 1; tau = interval(1, 2)");
    const fdi_node *difference = node_at(model, model->states[0].equation, FDI_OP_SUBTRACT);
    const fdi_node *product = node_at(model, difference->operands[0], FDI_OP_MULTIPLY);
    node_at(model, product->operands[0], FDI_OP_MULTIPLY);
    node_at(model, product->operands[1], FDI_OP_STATE);
    const fdi_node *past = node_at(model, difference->operands[1], FDI_OP_PAST);
    const fdi_node *time = node_at(model, past->operands[0], FDI_OP_SUBTRACT);
    const fdi_node *tau = node_at(model, time->operands[1], FDI_OP_NAMED);
    ck_assert_str_eq(model->symbols[tau->index].name, "tau");
    ck_assert_uint_eq(tau->operands[0], model->fuzzy_inputs[0].node);
    fdde_model_free(model);
}
END_TEST

START_TEST(history_noise_and_jumps_reach_their_states)
{
    fdde_model *model =
        parsed("at 2 * d: v = v + 20; history v = wave; noise u = 3 * u\n"
               "u' = 0; v' = 0; u(0) = 0; v(0) = 0; wave = t^2; d = 6; at 1: u = 7");
    double values[MAX_NODES] = {0};
    evaluate(model, -3, (double[MAX_STATES]){10, 100}, values);
    ck_assert(model->states[0].history == FDI_NONE && model->states[1].noise == FDI_NONE);
    assert_near(values[model->states[1].history], 9, 0);
    assert_near(values[model->states[0].noise], 30, 0);
    ck_assert(model->jump_count == 2 && model->jumps[0].state == 1 && model->jumps[1].state == 0);
    assert_near(values[model->events[0].time], 12, 0);
    assert_near(values[model->jumps[0].value], 120, 0);
    fdde_model_free(model);
}
END_TEST

START_TEST(what_shaped_the_model_cannot_vary)
{
    fdde_model *model = parsed("x' = k; x(t0) = k; t0 = year - 1; year = 1992; k = 1");
    fdi_ref node = FDI_NONE;
    assert_fails(fdi_model_find_parameter(model, "year", &node), FDDE_ERROR_UNSUPPORTED, "start");
    assert_ok(fdi_model_find_parameter(model, "k", &node));
    assert_ok(fdi_model_find_parameter(model, "x", &node));
    ck_assert_uint_eq(node, model->states[0].initial);
    assert_ok(fdi_model_find_quantity(model, "x", &node));
    node_at(model, node, FDI_OP_STATE);
    fdde_model_free(fdi_model_retain(model));
    assert_fails(fdi_model_find_quantity(model, "yaer", &node), FDDE_ERROR_NAME, "mean 'year'");
    fdde_model_free(model);

    model = parsed("x[n+1] = x[n-d]; x[0] = 1; x[1] = 1; d = 1");
    assert_fails(fdi_model_find_parameter(model, "d", &node), FDDE_ERROR_UNSUPPORTED, "index");
    fdde_model_free(model);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_second_order_equation_in_each_of_its_spellings);
    tcase_add_test(tests, n_means_what_it_does_in_each_equation);
    tcase_add_test(tests, states_of_a_system_may_differ_in_order);
    tcase_add_test(tests, a_subexpression_read_at_two_shifts_holds_one_fuzzy_input);
    tcase_add_test(tests, a_subexpression_without_a_value_at_n_is_no_output);
    tcase_add_test(tests, a_callback_may_be_a_map_that_reads_earlier_values);
    tcase_add_test(tests, expressions_stay_as_written);
    tcase_add_test(tests, history_noise_and_jumps_reach_their_states);
    tcase_add_test(tests, what_shaped_the_model_cannot_vary);
}
