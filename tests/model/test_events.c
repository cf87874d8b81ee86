/* How a model holds events, shared noise, delayed derivatives and integrals. */
#include "model/model.h"
#include "models.h"

#define XY "x' = 1; y' = 1; x(0) = 0; y(0) = 0\n"

static const fdi_node *node_at(const fdde_model *model, fdi_ref ref, fdi_op op)
{
    ck_assert_int_eq(model->graph.nodes[ref].op, op);
    return &model->graph.nodes[ref];
}

static double constant_at(const fdde_model *model, fdi_ref ref)
{
    return node_at(model, ref, FDI_OP_CONSTANT)->value;
}

START_TEST(events_are_listed_as_written)
{
    fdde_model *model =
        parsed(XY "for i in 2..2: when x(t - 1) > i: y = 0, x = y\nat 0,8,20: y = 7\n"
                  "at interval(0, 1) every 12 until 72: x = 1; at 3 every 4: x = 1");
    const fdi_event *events = model->events;
    ck_assert(model->event_count == 6 && model->jump_count == 5);
    ck_assert_int_eq(fdde_model_kind(model), FDDE_EQUATION_DELAY);
    ck_assert(events[0].trigger == FDI_TRIGGER_CONDITION && events[0].jump_count == 2);
    assert_near(constant_at(model, node_at(model, events[0].condition, FDI_OP_LESS)->operands[0]),
                2, 0);
    ck_assert_str_eq(events[0].excerpt.text, "when x(t - 1) > i (i = 2)");
    ck_assert(events[0].excerpt.place.line == 2 && events[0].excerpt.place.column == 16);
    ck_assert(model->jumps[1].state == 0 && model->jumps[1].value == model->states[1].node);
    for (size_t i = 0; i < 3; i++) {
        ck_assert(events[1 + i].trigger == FDI_TRIGGER_TIME && events[1 + i].first_jump == 2);
        assert_near(constant_at(model, events[1 + i].time), ((double[]){0, 8, 20})[i], 0);
    }
    ck_assert(events[4].trigger == FDI_TRIGGER_SCHEDULE);
    ck_assert(events[4].time == model->fuzzy_inputs[0].node);
    assert_near(constant_at(model, events[4].period), 12, 0);
    assert_near(constant_at(model, events[4].last), 72, 0);
    ck_assert(events[5].last == FDI_NONE && events[5].first_jump == 4);
    fdde_model_free(model);
}
END_TEST

START_TEST(processes_of_single_states_come_first)
{
    static const double terms[][3] = {{0, 0, 5}, {1, 1, 3}, {2, 1, 1},
                                      {2, 0, 4}, {3, 0, 2}, {3, 1, 6}};
    fdde_model *model = parsed(XY "noise W: y = 1; noise V{1}: x = 2, y = 6; noise y = 3\n"
                                  "noise W: x = 4; noise x = 5");
    ck_assert(model->process_count == 4 && model->noise_term_count == COUNT(terms));
    for (size_t i = 0; i < COUNT(terms); i++) {
        const fdi_noise_term *term = &model->noise_terms[i];
        ck_assert(term->process == terms[i][0] && term->state == terms[i][1]);
        assert_near(constant_at(model, term->factor), terms[i][2], 0);
    }
    ck_assert_ptr_null(model->processes[1].name);
    ck_assert_str_eq(model->processes[3].name, "V1");
    ck_assert(model->processes[3].first_term == 4 && model->processes[3].term_count == 2);
    fdde_model_free(model);
}
END_TEST

START_TEST(delayed_derivatives_and_integrals_are_nodes)
{
    fdde_model *model =
        parsed("x' = y'(t - 1); y' = integral(s in 0..2: x(t - s)); x(0) = 0; y(0) = 0");
    ck_assert_uint_eq(node_at(model, model->states[0].equation, FDI_OP_PAST_DERIVATIVE)->index, 1);
    const fdi_node *integral = node_at(model, model->states[1].equation, FDI_OP_INTEGRAL);
    assert_near(constant_at(model, integral->operands[1]), 2, 0);
    const fdi_node *body = node_at(model, integral->operands[2], FDI_OP_PAST);
    node_at(model, node_at(model, body->operands[0], FDI_OP_SUBTRACT)->operands[1],
            FDI_OP_INTEGRATION_VARIABLE);
    ck_assert(body->uses & ~integral->uses & FDI_USES_INTEGRATION_VARIABLE);
    ck_assert_str_eq(model->first_integral.text, "integral(s in 0..2: x(t - s))");
    ck_assert_str_eq(model->first_past_derivative.text, "y'(t - 1)");
    fdde_model_free(model);
}
END_TEST

START_TEST(an_inner_integral_cannot_use_the_outer_variable)
{
    static const char *const texts[] = {
        XY "a = integral(s in 0..1: integral(r in 0..1: r * s))",
        XY "a = integral(s in 0..1: integral(r in 0..s: r))",
        XY "a = integral(s in 0..1: f(s)); f(z) = integral(r in 0..1: r * z)",
        XY "a = integral(s in 0..1: c(t - s)); c = integral(r in 0..1: x(t - r))"};
    fdde_model *model = NULL;
    for (size_t i = 0; i < COUNT(texts); i++)
        assert_fails(fdde_model_parse(texts[i], &model), FDDE_ERROR_UNSUPPORTED,
                     "another integral");
    fdde_model_free(parsed(XY "a = integral(s in 0..1: x(t - s) / integral(r in 0..1: exp(r)))"));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, events_are_listed_as_written);
    tcase_add_test(tests, processes_of_single_states_come_first);
    tcase_add_test(tests, delayed_derivatives_and_integrals_are_nodes);
    tcase_add_test(tests, an_inner_integral_cannot_use_the_outer_variable);
}
