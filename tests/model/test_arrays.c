/* `for`, `sum` and lists of values. */
#include "models.h"

static void assert_same_model(const char *short_text, const char *long_text)
{
    fdde_model *a = parsed(short_text), *b = parsed(long_text);
    ck_assert_uint_eq(fdde_model_state_count(a), fdde_model_state_count(b));
    for (size_t i = 0; i < fdde_model_state_count(a); i++) {
        const char *name = fdde_model_state_name(a, i);
        ck_assert_str_eq(name, fdde_model_state_name(b, i));
        assert_near(simulated(a, name, 4), simulated(b, name, 4), 0);
    }
    fdde_model_free(a);
    fdde_model_free(b);
}

START_TEST(an_array_is_its_statements_written_out)
{
    assert_same_model(
        "v' = -v; for i in 1..n: u{i}' = sum(j in 1..n: c{i,j} * u{j}(t - j)); w' = u{n}\n"
        "n = 2; c{1..n, 1..n} = [-1, 0.2,  # a row\n 0.3, -4,\n]; u{1..n}(0) = [1, 2]\n"
        "for i in 1..n: history u{i} = i * t; for i in 1..n: at i: u{i} = u{i} + 1\n"
        "v(0) = 1; w(0) = u{2}(0)",
        "v' = -v; u1' = -1 * u1(t - 1) + 0.2 * u2(t - 2); u2' = 0.3 * u1(t - 1) + -4 * u2(t - 2)\n"
        "w' = u2; u1(0) = 1; u2(0) = 2; history u1 = 1 * t; history u2 = 2 * t\n"
        "at 1: u1 = u1 + 1; at 2: u2 = u2 + 1; v(0) = 1; w(0) = 2");
    assert_same_model("for i in 1..2: y{i}[n+1] = sum(k in 0..1: y{3-i}[n-k])\n"
                      "for i in 1..2: for k in -1..0: y{i}[k] = i + k",
                      "y1[n+1] = y2[n] + y2[n-1]; y2[n+1] = y1[n] + y1[n-1]\n"
                      "y1[-1] = 0; y1[0] = 1; y2[-1] = 1; y2[0] = 2");
}
END_TEST

static const char HEAT[] = "for i in 1..n: u{i}' = D * (u{i-1} - 2 * u{i} + u{i+1})\n"
                           "for i in 1..n: u{i}(0) = sin(pi * i / (n + 1))\n"
                           "u{0} = 0; u{n+1} = 0; D = 2; n = 2 * m + 1; m = 2";

/* The first mode of the discrete Laplacian decays at its eigenvalue. */
START_TEST(another_size_makes_the_model_again)
{
    fdde_model *model = parsed(HEAT);
    for (int m = 2; m < 20; m += 7) {
        set(&model, "m", m);
        ck_assert_uint_eq(fdde_model_state_count(model), 2 * m + 1);
        double angle = M_PI / (2 * m + 2);
        assert_relative(simulated(model, "u3", 1), sin(3 * angle) * exp(-4 * (1 - cos(angle))),
                        1e-8);
    }
    fdde_model_free(model);
}
END_TEST

START_TEST(a_size_is_crisp_and_the_same_for_all_members)
{
    fdde_model *model = parsed(HEAT), *changed = NULL;
    fdde_number *number = NULL;
    fdde_ensemble *ensemble = NULL;
    assert_ok(fdde_number_triangular(1, 2, 3, &number));
    assert_fails(fdde_model_with_number(model, "m", number, &changed), FDDE_ERROR_ARGUMENT,
                 "m cannot be this fuzzy number");
    assert_fails(fdde_model_with_value(model, "n", 2.5, &changed), FDDE_ERROR_ARGUMENT,
                 "n cannot be 2.5");
    assert_ok(fdde_ensemble_new(model, 2, &ensemble));
    assert_fails(fdde_ensemble_set_values(ensemble, "m", (double[]){1, 2}, 2),
                 FDDE_ERROR_UNSUPPORTED, "'m' sets an index");
    assert_ok(fdde_ensemble_set_values(ensemble, "u3", (double[]){1, 2}, 2));
    assert_ok(fdde_ensemble_set_values(ensemble, "u6", (double[]){1, 2}, 2));
    fdde_ensemble_free(ensemble);
    fdde_number_free(number);
    fdde_model_free(model);
}
END_TEST

START_TEST(a_replaced_value_stays_with_its_name)
{
    fdde_model *model = parsed(HEAT);
    set(&model, "u4", 7);
    set(&model, "u6", 9); /* the boundary, which becomes a state */
    set(&model, "m", 1);
    assert_near(value_of(model, "u4"), 0, 0);
    set(&model, "m", 3);
    assert_near(value_of(model, "u4(0)"), 7, 0);
    assert_near(value_of(model, "u6(0)"), sin(M_PI * 6 / 8), 0);
    fdde_model_free(model);

    model = parsed("y[n+1] = y[n-d]; for k in -d..0: y[k] = k; d = 2");
    set(&model, "y[-1]", 5);
    set(&model, "d", 3);
    assert_near(value_of(model, "y[-1]"), 5, 0);
    assert_near(value_of(model, "y[-2]"), -2, 0);
    fdde_model_free(model);
}
END_TEST

START_TEST(ranges_may_use_each_other_in_any_order)
{
    fdde_model *model = parsed("for i in 1..2, j in 1..size{i}: a{i,j} = 10 * i + j\n"
                               "for i in 1..2: size{i} = twice(k{i}); k{1..2} = [1, 2]\n"
                               "twice(z) = 2 * z; for i in 1..0: b{i} = missing\n"
                               "all = sum(i in 1..2, j in 1..size{i}: a{i,j}); i = 100\n"
                               "none = sum(i in 3..1: missing); signed = i + sum(i in -3..1: i)");
    assert_near(value_of(model, "all"), 11 + 12 + 21 + 22 + 23 + 24, 0);
    assert_near(value_of(model, "none"), 0, 0);
    assert_near(value_of(model, "signed"), 95, 0);
    ck_assert_str_eq(fdde_model_parameter_name(model, 2), "a2_1");
    fdde_model_free(model);
}
END_TEST

START_TEST(each_copy_of_a_fuzzy_number_is_an_input)
{
    static const char *const names[] = {"c2", "r1", "r2", "interval(0, j) (j = 1)",
                                        "interval(0, j) (j = 2)"};
    fdde_model *model =
        parsed("c{1..2} = [1, interval(1, 2)]; for i in 1..2: r{i} = interval(0, 1)\n"
               "x' = sum(j in 1..2: interval(0, j)) + r2 - r1 + c2; x(0) = 0");
    ck_assert_uint_eq(fdde_model_input_count(model), COUNT(names));
    for (size_t i = 0; i < COUNT(names); i++)
        ck_assert_str_eq(fdde_model_input_name(model, i), names[i]);
    fdde_solution *solution = NULL;
    double low = 0, high = 0;
    assert_ok(fdde_solve(model, (double[]){1}, 1, NULL, &solution));
    assert_ok(fdde_solution_cut(solution, 0, 0, &low, &high, 1));
    assert_near(low, 0, 1e-6);
    assert_near(high, 6, 1e-6);
    fdde_solution_free(solution);
    fdde_model_free(model);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, an_array_is_its_statements_written_out);
    tcase_add_test(tests, another_size_makes_the_model_again);
    tcase_add_test(tests, a_size_is_crisp_and_the_same_for_all_members);
    tcase_add_test(tests, a_replaced_value_stays_with_its_name);
    tcase_add_test(tests, ranges_may_use_each_other_in_any_order);
    tcase_add_test(tests, each_copy_of_a_fuzzy_number_is_an_input);
}
