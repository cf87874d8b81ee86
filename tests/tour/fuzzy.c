/* The legs through numbers, sets, joints, measures and rule systems. */
#include "tour.h"

static int hump(double x, double *value, void *data)
{
    (void)data;
    *value = 1 / (1 + (x - 2) * (x - 2));
    return FDDE_CALLBACK_OK;
}

static int tent(double x, double *grade, void *data)
{
    (void)data;
    *grade = 1 - fabs(x);
    return FDDE_CALLBACK_OK;
}

static int sum(const double *arguments, size_t count, double *value, void *data)
{
    (void)data;
    for (*value = 0; count > 0; count--)
        *value += arguments[count - 1];
    return FDDE_CALLBACK_OK;
}

static int wave(const double *arguments, size_t count, double *value, void *data)
{
    (void)count, (void)data;
    *value = sin(arguments[0]);
    return FDDE_CALLBACK_OK;
}

static int squared_share(const double *ends, size_t count, double *value, void *data)
{
    (void)data;
    double length = 0;
    for (size_t i = 0; i < count; i++)
        length += ends[2 * i + 1] - ends[2 * i];
    *value = fmin(length * length / 9, 1);
    return FDDE_CALLBACK_OK;
}

void tour_numbers(tour *t, const tour_shared *in)
{
    const fdde_number *a = in->any.number, *b = in->bell;
    char text[sizeof t->values];
    CALL(fdde_number_crisp(1, OUT(number)));
    CALL(fdde_number_interval(1, 2, OUT(number)));
    CALL(fdde_number_trapezoidal(1, 2, 3, 4, OUT(number)));
    CALL(fdde_number_from_cuts((double[]){0, 0.5, 1}, (double[]){0, 1.5, 2}, LIST(4, 3, 2),
                               OUT(number)));
    CALL(fdde_number_to_text(LATEST(number), TEXT, &t->count));
    memcpy(text, t->values, sizeof text);
    CALL(fdde_number_parse(text, OUT(number)));
    CALL(fdde_number_from_membership(tent, NULL, -1, 1, OUT(number)));
    CALL(fdde_number_copy(a, OUT(number)));
    CALL(fdde_number_add(a, b, OUT(number)));
    CALL(fdde_number_subtract(a, b, OUT(number)));
    CALL(fdde_number_multiply(a, b, OUT(number)));
    CALL(fdde_number_divide(a, b, OUT(number)));
    CALL(fdde_number_power(b, a, OUT(number)));
    CALL(fdde_number_apply(a, "sin", OUT(number)));
    CALL(fdde_number_scale(b, -2, OUT(number)));
    CALL(fdde_number_translate(b, 1, OUT(number)));
    CALL(fdde_number_cut(b, 0.3, VALUE(0), VALUE(1)));
    CALL(fdde_number_membership(b, 2.2, VALUE(0)));
    CALL(fdde_number_distance(a, b, VALUE(0)));
    CALL(fdde_number_defuzzify(b, FDDE_DEFUZZIFIER_BISECTOR, VALUE(0)));
    CALL(fdde_number_possibility(b, FDDE_COMPARISON_ABOVE, 2.5, VALUE(0)));
    CALL(fdde_number_necessity(b, FDDE_COMPARISON_BELOW, 2.5, VALUE(0)));
    CALL(fdde_extend(wave, NULL, &in->narrow, 1, NULL, OUT(number)));
    CALL(fdde_extend(sum, NULL, (const fdde_number *[]){a, b}, 2, in->any.options, OUT(number)));
}

void tour_sets(tour *t, const tour_shared *in)
{
    const fdde_set *set = in->any.set;
    CALL(fdde_set_discrete((double[]){3, 1, 2}, LIST(0.2, 1, 0.5), OUT(set)));
    CALL(fdde_set_intersection(set, LATEST(set), FDDE_TNORM_MINIMUM, OUT(set)));
    CALL(fdde_set_piecewise_linear((double[]){0, 1, 2, 3}, LIST(0, 1, 0.2, 0.8), OUT(set)));
    CALL(fdde_set_union(set, LATEST(set), FDDE_CONORM_ALGEBRAIC_SUM, OUT(set)));
    CALL(fdde_set_cut(LATEST(set), 0.9, BUFFER, &t->count));
    CALL(fdde_set_from_number(in->bell, OUT(set)));
    CALL(fdde_set_intersection(set, LATEST(set), FDDE_TNORM_PRODUCT, OUT(set)));
    CALL(fdde_set_complement(LATEST(set), set, OUT(set)));
    CALL(fdde_set_complement(set, NULL, OUT(set)));
    CALL(fdde_set_clip(set, 0.5, OUT(set)));
    CALL(fdde_set_is_subset(LATEST(set), set, (int *)&t->count));
    CALL(fdde_set_membership(set, 3, VALUE(0)));
    CALL(fdde_set_height(set, VALUE(0)));
    CALL(fdde_set_defuzzify(set, FDDE_DEFUZZIFIER_BISECTOR, VALUE(0)));
    CALL(fdde_set_type2_centroid(set, LATEST(set), VALUE(0), VALUE(1)));
    CALL(fdde_type2_membership(in->any.type2, 2.2, VALUE(1), VALUE(0)));
    CALL(fdde_type2_centroid(in->any.type2, VALUE(0), VALUE(1)));
}

static void use_joint(tour *t, const tour_shared *in, const fdde_joint *joint, const fdde_number *b)
{
    const fdde_number *a = in->narrow;
    CALL(fdde_joint_membership(joint, a, b, 2.1, 2.1, VALUE(0)));
    CALL(fdde_joint_project(joint, a, b, 1, OUT(number)));
    CALL(fdde_joint_add(joint, a, b, OUT(number)));
    CALL(fdde_joint_subtract(joint, a, b, OUT(number)));
    CALL(fdde_joint_multiply(joint, a, b, OUT(number)));
    CALL(fdde_joint_divide(joint, a, b, OUT(number)));
}

void tour_joints(tour *t, const tour_shared *in)
{
    use_joint(t, in, in->any.joint, in->any.number);
    CALL(fdde_extend_joint(sum, NULL, in->any.joint, in->narrow, in->any.number, in->any.options,
                           OUT(number)));
    CALL(fdde_joint_minimum(OUT(joint)));
    use_joint(t, in, LATEST(joint), in->any.number);
    CALL(fdde_joint_gamma(0.5, OUT(joint)));
    use_joint(t, in, LATEST(joint), in->any.number);
    CALL(fdde_joint_linear(1, 0, OUT(joint)));
    use_joint(t, in, LATEST(joint), in->narrow);
    CALL(fdde_joint_tnorm(FDDE_TNORM_PRODUCT, OUT(joint)));
    CALL(fdde_number_interval(1, 2, OUT(number)));
    CALL(fdde_joint_add(LATEST(joint), in->narrow, LATEST(number), OUT(number)));
}

static void use_measure(tour *t, const tour_shared *in, const fdde_measure *measure)
{
    const fdde_options *options = in->any.options;
    CALL(fdde_measure_of(measure, (double[]){1.5, 2.5}, 1, VALUE(0)));
    CALL(fdde_measure_fev(measure, hump, NULL, 0, 1, options, VALUE(0)));
    CALL(fdde_model_fev_over(in->map, LIST(2), "x", "k", measure, 0, 1, options, BUFFER));
}

void tour_measures(tour *t, const tour_shared *in)
{
    const fdde_options *options = in->any.options;
    use_measure(t, in, in->any.measure);
    CALL(fdde_measure_possibility(in->any.set, OUT(measure)));
    use_measure(t, in, LATEST(measure));
    CALL(fdde_measure_counting(LIST(1, 3, 2), OUT(measure)));
    use_measure(t, in, LATEST(measure));
    CALL(fdde_measure_from_callback(squared_share, NULL, in->any.set, OUT(measure)));
    use_measure(t, in, LATEST(measure));
    CALL(fdde_measure_expectation(in->any.measure, hump, NULL, options, VALUE(0)));
    CALL(fdde_model_expectation_over(in->map, LIST(2), "x", "k", in->any.measure, options, BUFFER));
    CALL(fdde_model_expectation(in->map, LIST(2), "x", options, BUFFER));
    CALL(fdde_model_expectation(in->pair, LIST(1), "x", options, BUFFER));
    for (fdde_weighting by = FDDE_WEIGHTING_POSSIBILITY; by <= FDDE_WEIGHTING_DENSITY; by++)
        CALL(fdde_model_fev(in->pair, LIST(1), "x", by, 0, 9, options, BUFFER));
}

static void build_rules(tour *t, fdde_inference inference)
{
    CALL(fdde_rules_new("tips", inference, OUT(rules)));
    fdde_rules *rules = LATEST(rules);
    CHANGE(fdde_rules_add_variable(rules, FDDE_ROLE_INPUT, "food", 0, 10));
    CHANGE(fdde_rules_add_variable(rules, FDDE_ROLE_OUTPUT, "tip", 0, 30));
    CHANGE(fdde_rules_add_term(rules, FDDE_ROLE_INPUT, 0, "bad", "trimf", LIST(0, 0, 8)));
    CHANGE(fdde_rules_add_term(rules, FDDE_ROLE_INPUT, 0, "good", "gaussmf", LIST(3, 10)));
    bool is_set = inference == FDDE_INFERENCE_MAMDANI;
    CHANGE(fdde_rules_add_term(rules, FDDE_ROLE_OUTPUT, 0, "small", is_set ? "gaussmf" : "linear",
                               LIST(3, 5)));
    CHANGE(fdde_rules_add_term(rules, FDDE_ROLE_OUTPUT, 0, "large", is_set ? "smf" : "linear",
                               LIST(2, 25)));
    CHANGE(fdde_rules_add_rule(rules, "if food is bad then tip is small"));
    CHANGE(fdde_rules_add_rule(rules, "if food is good then tip is large (0.5)"));
    CHANGE(fdde_rules_set_method(rules, FDDE_STAGE_IMPLICATION, "prod"));
    CHANGE(fdde_rules_set_fallback(rules, FDDE_GAP_OUT_OF_RANGE, FDDE_FALLBACK_VALUE, LIST(7)));
    CALL(fdde_rules_evaluate(rules, LIST(1, 5, 11), BUFFER));
    CHANGE(fdde_rules_set_sample_count(rules, 101));
    CALL(fdde_rules_evaluate(rules, LIST(1, 5, 11), BUFFER));
    CALL(fdde_rules_to_text(rules, TEXT, &t->count));
}

static void edit_rules(tour *t)
{
    CALL(fdde_rules_parse(
        "[System]\n[Input1]\nName=x\nRange=[0 pi]\nMF1=a:rampmf,[4 0]\nMF2=b:trimf,[0 1 2]\n"
        "[Output1]\nName=y\nRange=[0 1]\nMF1=c:trimf,[0 1 1]\n"
        "[Rules]\n1, 1 (1) : 1\n2, 1 (1) : 1\n",
        OUT(rules)));
    fdde_rules *rules = LATEST(rules);
    CHANGE(fdde_rules_replace_rule(rules, 0, "if not (x is very a) then y is very c"));
    CHANGE(fdde_rules_remove_rule(rules, 1));
    CHANGE(fdde_rules_remove_term(rules, FDDE_ROLE_INPUT, 0, 1));
    CHANGE(fdde_rules_replace_term(rules, FDDE_ROLE_OUTPUT, 0, 0, "d", "rampmf", LIST(1, 0)));
    CHANGE(fdde_rules_set_method(rules, FDDE_STAGE_IMPLICATION, "einstein_product"));
    CALL(fdde_rules_strengths(rules, LIST(1, 2), BUFFER));
    CALL(fdde_rules_output_set(rules, 0, LIST(1), OUT(set)));
    CALL(fdde_rules_to_extended_text(rules, TEXT, &t->count));
}

void tour_rules(tour *t, const tour_shared *in)
{
    const fdde_rules *rules = in->any.rules;
    char text[sizeof t->values];
    build_rules(t, FDDE_INFERENCE_SUGENO);
    build_rules(t, FDDE_INFERENCE_MAMDANI);
    memcpy(text, t->values, sizeof text);
    CALL(fdde_rules_parse(text, OUT(rules)));
    CALL(fdde_rules_save_extended(LATEST(rules), t->path));
    CALL(fdde_rules_save(rules, t->path));
    CALL(fdde_rules_load(t->path, OUT(rules)));
    CALL(fdde_rules_to_text(LATEST(rules), TEXT, &t->count));
    CALL(fdde_rules_copy(rules, OUT(rules)));
    edit_rules(t);
    CALL(fdde_rules_evaluate(rules, LIST(0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9), BUFFER));
    CALL(fdde_rules_rule_text(rules, 0, TEXT, &t->count));
    CALL(fdde_rules_term_membership(rules, FDDE_ROLE_INPUT, 0, 1, LIST(0.2, 0.3), BUFFER));
    CALL(fdde_rules_equilibria(rules, BUFFER, &t->count));
    CALL(fdde_rules_model(rules, FDDE_EQUATION_ORDINARY, LIST(0.05), OUT(model)));
    CALL(fdde_simulate(LATEST(model), LIST(5), in->any.options, BUFFER));
    CALL(fdde_builder_new(OUT(builder)));
    CHANGE(fdde_builder_bind_rules(LATEST(builder), "f", rules, 0));
    CHANGE(fdde_builder_set_folder(LATEST(builder), t->folder));
    CHANGE(fdde_builder_add_text(LATEST(builder), "rules g = \"file\"; rules h = builtin \"sis\"\n"
                                                  "x' = f(x) + g(x) + h(x); x(0) = 0.1"));
    CHANGE(fdde_builder_build(LATEST(builder), OUT(model)));
    CALL(fdde_simulate(LATEST(model), LIST(1), in->any.options, BUFFER));
    CALL(fdde_catalogue_rules("inhibited-growth", OUT(rules)));
    CALL(fdde_rules_equilibrium_set_count(LATEST(rules), &t->count));
    CALL(fdde_rules_equilibrium_set(LATEST(rules), 0, NULL, NULL, OUT(set)));
}
