#include "numeric/quadrature.h"
#include "support/support.h"

static const struct {
    const fdi_quadrature_rule *rule;
    int degree;
} RULES[] = {{&FDI_GAUSS_5, 9}, {&FDI_GAUSS_12, 23}, {&FDI_LOBATTO_6, 9}};

START_TEST(a_rule_is_exact_up_to_its_degree)
{
    const fdi_quadrature_rule *rule = RULES[_i].rule;
    for (int panels = 1; panels <= 3; panels++)
        for (int power = 0; power <= RULES[_i].degree; power++) {
            double sum = 0;
            for (int panel = 0; panel < panels; panel++)
                for (size_t i = 0; i < rule->count; i++) {
                    fdi_quadrature_node node = fdi_panel_node(rule, 2.0 / panels, panel, i);
                    sum += node.weight * pow(node.x - 1, power);
                }
            assert_near(sum, power % 2 ? 0 : 2.0 / (power + 1), 2e-15);
        }
}
END_TEST

static double decay(const void *rate, double x)
{
    return exp(-*(const double *)rate * x);
}

static double power_of(const void *exponent, double x)
{
    return pow(x, *(const double *)exponent);
}

START_TEST(the_adaptive_rule_sees_a_steep_edge)
{
    double rate = pow(100, _i + 1);
    fdi_mass mass = fdi_integrate_mass((fdi_real_function){decay, &rate}, 0, 1, 0, 0);
    assert_relative(mass.area, 1 / rate, 1e-13);
    assert_relative(mass.moment, 1 / (rate * rate), 1e-11);
}
END_TEST

START_TEST(the_moment_is_about_the_origin_given)
{
    double exponent = 1.5;
    fdi_mass mass = fdi_integrate_mass((fdi_real_function){power_of, &exponent}, 0, 1, 2, 0);
    assert_relative(mass.area, 2.0 / 5, 1e-12);
    assert_relative(mass.moment, 2.0 / 7 - 4.0 / 5, 1e-12);
    mass = fdi_trapezium_mass(1, 1, 4, 4, 2);
    ck_assert(mass.area == 7.5 && mass.moment == 21 - 15);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_rule_is_exact_up_to_its_degree, 0, COUNT(RULES));
    tcase_add_loop_test(tests, the_adaptive_rule_sees_a_steep_edge, 0, 4);
    tcase_add_test(tests, the_moment_is_about_the_origin_given);
}
