/* Butcher's order conditions, one for each rooted tree. */
#include "numeric/tableaus.h"
#include "support/support.h"

static const struct {
    const fdi_tableau *tableau;
    int order, error_order, coarse_order;
    size_t trees; /* with up to `order` nodes */
} METHODS[] = {{&FDI_EULER, 1, 0, 0, 1},    {&FDI_HEUN, 2, 0, 0, 2}, {&FDI_RK3, 3, 0, 0, 4},
               {&FDI_RALSTON3, 3, 0, 0, 4}, {&FDI_RK4, 4, 0, 0, 8},  {&FDI_TSIT5, 5, 4, 0, 17},
               {&FDI_DOP853, 8, 5, 3, 200}};

typedef struct tree {
    int order;
    size_t last_branch;
    double density, weights[FDI_MAX_STAGES];
} tree;

static double dot(const double *a, const double *b)
{
    double sum = 0;
    for (size_t j = 0; j < FDI_MAX_STAGES; j++)
        sum += a[j] * b[j];
    return sum;
}

/* Rounding grows with the weights, and those of a dense output reach 500. */
static double rounding_of(const double *weights)
{
    double size = 0;
    for (size_t j = 0; j < FDI_MAX_STAGES; j++)
        size += fabs(weights[j]);
    return 2e-15 * size;
}

/* Each tree is a smaller one with a further branch at its root. Branches come in order. */
static size_t list_trees(const fdi_tableau *tableau, int highest_order, tree *trees)
{
    trees[0] = (tree){.order = 1, .density = 1};
    for (size_t j = 0; j < FDI_MAX_STAGES; j++)
        trees[0].weights[j] = 1;
    size_t count = 1;
    for (int order = 2; order <= highest_order; order++)
        for (size_t i = 0, known = count; i < known; i++)
            for (size_t k = trees[i].last_branch; k < known; k++) {
                if (trees[i].order + trees[k].order != order)
                    continue;
                tree *next = &trees[count++];
                *next = (tree){
                    order, k, trees[i].density / trees[i].order * trees[k].density * order, {0}};
                for (size_t j = 0; j < FDI_MAX_STAGES; j++)
                    next->weights[j] = trees[i].weights[j] * dot(tableau->a[j], trees[k].weights);
            }
    return count;
}

START_TEST(a_step_its_error_estimates_and_its_dense_output_have_their_orders)
{
    const fdi_tableau *tableau = METHODS[_i].tableau;
    tree trees[200];
    size_t count = list_trees(tableau, METHODS[_i].order, trees);
    ck_assert_uint_eq(count, METHODS[_i].trees);
    for (int j = 0; j < tableau->stages; j++)
        assert_near(dot(tableau->a[j], trees[0].weights), tableau->c[j], 2e-14);
    for (const tree *t = trees; t < trees + count; t++) {
        assert_near(dot(tableau->a[tableau->result_stage], t->weights), 1 / t->density, 2e-14);
        if (t->order <= METHODS[_i].error_order)
            assert_near(dot(tableau->error, t->weights), 0, 2e-14);
        if (t->order <= METHODS[_i].coarse_order)
            assert_near(dot(tableau->coarse_error, t->weights), 0, 2e-14);
        for (int power = 2; power <= tableau->degree && t > trees && t->order <= tableau->degree;
             power++)
            assert_near(dot(tableau->dense[power - 2], t->weights),
                        power == t->order ? 1 / t->density : 0,
                        rounding_of(tableau->dense[power - 2]));
    }
}
END_TEST

static const fdde_method FIXED[] = {FDDE_METHOD_EULER, FDDE_METHOD_HEUN, FDDE_METHOD_RK3,
                                    FDDE_METHOD_RALSTON3, FDDE_METHOD_RK4};

START_TEST(the_denominator_makes_a_fixed_step_method_whole)
{
    const fdi_tableau *tableau = fdi_fixed_step_tableau(FIXED[_i]);
    ck_assert_mem_eq(tableau->a, METHODS[_i].tableau->a, sizeof tableau->a);
    ck_assert_int_ge(tableau->denominator, 1);
    for (int power = 2; power <= tableau->degree; power++)
        for (int j = 0; j < tableau->stages; j++)
            ck_assert(fmod(tableau->denominator * tableau->dense[power - 2][j], 1) == 0);
    ck_assert_ptr_null(fdi_fixed_step_tableau(FDDE_METHOD_TSIT5));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_step_its_error_estimates_and_its_dense_output_have_their_orders, 0,
                        COUNT(METHODS));
    tcase_add_loop_test(tests, the_denominator_makes_a_fixed_step_method_whole, 0, COUNT(FIXED));
}
