/* Straight lines are found however they are written, and nothing else is taken for one. */
#include "model/compile/affine.h"
#include "model/compile/algebra.h"
#include "model/compile/rewrite.h"
#include "model/model.h"
#include "models.h"

#include <stdio.h>

/* The expression in a graph of its own, in which p is input 0. */
static fdi_ref specialised(const char *expression, fdi_graph *graph)
{
    char text[200];
    snprintf(text, sizeof text, "x' = %s; x(0) = 1; p = 7; k = 4", expression);
    fdde_model *model = parsed(text);
    fdi_ref p = FDI_NONE, root = model->states[0].equation;
    assert_ok(fdi_model_find_parameter(model, "p", &p));
    assert_ok(fdi_specialise(&model->graph, graph, &root, 1, &p, 1));
    fdde_model_free(model);
    return root;
}

static const struct {
    const char *text;
    double slope, offset;
} LINES[] = {{"t", 1, 0},
             {"3 - t", -1, 3},
             {"-(t - k)", -1, 4},
             {"2*(t + 1)*k", 8, 8},
             {"(t - 2)/k + t", 1.25, -0.5},
             {"t - t + 5", 0, 5},
             {"sqrt(k)*t^1 - k^2", 2, -16}};

START_TEST(a_line_has_its_slope_and_offset)
{
    fdi_graph graph = {0};
    fdi_affine line;
    ck_assert(fdi_as_affine(&graph, specialised(LINES[_i].text, &graph), &line));
    ck_assert(fdi_is_constant(&graph, line.slope, LINES[_i].slope));
    ck_assert(fdi_is_constant(&graph, line.offset, LINES[_i].offset));
    fdi_graph_release(&graph);
}
END_TEST

static const char *const CURVES[] = {"p",           "t*t",         "1/t",        "t/(t + 1)",
                                     "t^3",         "2^t",         "t + sin(t)", "t*sin(t)",
                                     "abs(t)",      "t + x",       "t*x(t - 1)", "min(1, t)",
                                     "if(p, t, 1)", "if(p, 1, t)", "t + (t < 1)"};

START_TEST(nothing_else_is_a_line)
{
    fdi_graph graph = {0};
    fdi_affine line;
    ck_assert_msg(!fdi_as_affine(&graph, specialised(CURVES[_i], &graph), &line), "%s", CURVES[_i]);
    fdi_graph_release(&graph);
}
END_TEST

START_TEST(a_factor_that_varies_goes_into_the_slope_alone)
{
    fdi_graph graph = {0};
    fdi_ref root = specialised("t - p*x", &graph);
    fdi_affine line = fdi_linear_part(&graph, root, fdi_graph_leaf(&graph, FDI_OP_INPUT, 0));
    ck_assert_uint_eq(fdi_uses(&graph, line.slope), FDI_USES_STATE);
    ck_assert_int_eq(graph.nodes[line.offset].op, FDI_OP_TIME);
    fdi_graph_release(&graph);
}
END_TEST

START_TEST(a_curved_term_stays_in_the_offset)
{
    fdi_graph graph = {0};
    fdi_ref root = specialised("3*p + exp(p)", &graph);
    fdi_affine line = fdi_linear_part(&graph, root, fdi_graph_leaf(&graph, FDI_OP_INPUT, 0));
    ck_assert(fdi_is_constant(&graph, line.slope, 3));
    ck_assert_int_eq(graph.nodes[line.offset].op, FDI_OP_EXP);
    fdi_graph_release(&graph);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_line_has_its_slope_and_offset, 0, COUNT(LINES));
    tcase_add_loop_test(tests, nothing_else_is_a_line, 0, COUNT(CURVES));
    tcase_add_test(tests, a_factor_that_varies_goes_into_the_slope_alone);
    tcase_add_test(tests, a_curved_term_stays_in_the_offset);
}
