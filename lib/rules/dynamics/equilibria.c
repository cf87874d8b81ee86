/* Equilibria and equilibrium sets of one-dimensional p-fuzzy systems. */
#include "fuzzy/fit.h"
#include "numeric/golden_section.h"
#include "numeric/roots.h"
#include "rules/system.h"

#include <fuzzydde/rules_dynamics.h>
#include <math.h>
#include <stdlib.h>

enum {
    GRID_STEPS = 2048,
    MAX_BISECTIONS = 64
};

/* As shares of the largest change: what counts as 0, and what is left at a jump but not a root. */
static const double NEGLIGIBLE = 1e-13, JUMP = 1e-7;

/* As a share of the range: points closer than this are one. */
static const double RESOLUTION = 1e-6;

static const double GRADE_TOLERANCE = 1e-7;

typedef struct line {
    const fdde_rules *rules;
    const fdi_variable *input;
    fdi_breaks grid; /* even steps, and every knot and scale of the input's terms */
    double scale;
} line;

/* NaN where no rule fires. */
static double change_at(const void *rules, double x)
{
    double change = NAN;
    fdi_rules_evaluate_batch(rules, &(fdi_rule_batch){.count = 1, .inputs = &x, .values = &change});
    return change;
}

static fdde_status add_in_range(line *work, const double *points, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (points[i] > work->input->low && points[i] < work->input->high)
            FDI_TRY(fdi_breaks_add(&work->grid, points[i]));
    return FDDE_OK;
}

static void line_release(line *work)
{
    fdi_breaks_release(&work->grid);
}

static fdde_status open_line(const fdde_rules *rules, line *work)
{
    *work = (line){.rules = rules, .input = rules->variables[FDDE_ROLE_INPUT]};
    if (rules->variable_counts[0] != 1 || rules->variable_counts[1] != 1)
        return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                        "this needs one input and one output, but '%s' has %zu and %zu; search the "
                        "equilibria of its model instead",
                        rules->name, rules->variable_counts[0], rules->variable_counts[1]);
    const fdi_variable *input = work->input;
    for (size_t i = 0; i < GRID_STEPS; i++)
        FDI_TRY(fdi_breaks_add(&work->grid,
                               input->low + (input->high - input->low) * (double)i / GRID_STEPS));
    FDI_TRY(fdi_breaks_add(&work->grid, input->high));
    for (size_t i = 0; i < input->term_count; i++) {
        double points[FDI_MAX_MARKS];
        FDI_TRY(
            add_in_range(work, points, fdi_membership_knots(&input->terms[i].membership, points)));
        FDI_TRY(
            add_in_range(work, points, fdi_membership_marks(&input->terms[i].membership, points)));
    }
    fdi_breaks_sort(&work->grid);
    for (size_t i = 0; i < work->grid.count; i++)
        work->scale = fmax(work->scale, fabs(change_at(rules, work->grid.items[i])));
    return FDDE_OK;
}

/* The change may touch 0, or cross it twice, between two points of the grid. */
static fdde_status add_dips(line *work)
{
    double sizes[3] = {0, 0, 0};
    for (size_t i = 0, count = work->grid.count; i < count; i++) {
        const double *x = work->grid.items + i;
        sizes[0] = sizes[1];
        sizes[1] = sizes[2];
        sizes[2] = fabs(change_at(work->rules, *x));
        double turns[FDI_MAX_TURNS];
        if (sizes[1] < sizes[0] && sizes[1] <= sizes[2] && sizes[1] > NEGLIGIBLE * work->scale)
            FDI_TRY(add_in_range(work, turns,
                                 fdi_find_turns((fdi_real_function){change_at, work->rules},
                                                work->scale, x[-2], x[0], NULL, 0, turns)));
    }
    fdi_breaks_sort(&work->grid);
    return FDDE_OK;
}

static bool is_equilibrium(const line *work, double x)
{
    return fabs(change_at(work->rules, x)) <= NEGLIGIBLE * work->scale;
}

static bool are_one_point(const line *work, double a, double b)
{
    return fabs(b - a) <= RESOLUTION * (work->input->high - work->input->low);
}

/* The end of a stretch of equilibria, which is most often the grid point `inside` itself. */
static double end_of_equilibria(const line *work, double inside, double outside)
{
    double edge = inside, width = ldexp(fabs(outside - inside), -MAX_BISECTIONS);
    for (double middle = 0; fdi_bisect(edge, outside, width, &middle);)
        *(is_equilibrium(work, middle) ? &edge : &outside) = middle;
    return are_one_point(work, inside, edge) ? inside : edge;
}

static fdde_status add_stretch(const line *work, double low, double high, fdi_breaks *ends)
{
    FDI_TRY(fdi_breaks_add(ends, low));
    return fdi_breaks_add(ends, are_one_point(work, low, high) ? low : high);
}

static fdde_status add_crossing(const line *work, double a, double b, fdi_breaks *ends)
{
    double first = change_at(work->rules, a), last = change_at(work->rules, b);
    if (!((first < 0 && last > 0) || (first > 0 && last < 0)))
        return FDDE_OK;
    double x = fdi_find_root((fdi_real_function){change_at, work->rules}, 0, a, first, b, last);
    return fabs(change_at(work->rules, x)) <= JUMP * work->scale ? add_stretch(work, x, x, ends)
                                                                 : FDDE_OK;
}

static fdde_status find_equilibria(const fdde_rules *rules, line *work, fdi_breaks *ends)
{
    FDI_TRY(open_line(rules, work));
    FDI_TRY(add_dips(work));
    const double *x = work->grid.items;
    for (size_t i = 0, last = work->grid.count - 1; i <= last; i++) {
        if (is_equilibrium(work, x[i])) {
            double low = i > 0 ? end_of_equilibria(work, x[i], x[i - 1]) : x[i];
            while (i < last && is_equilibrium(work, x[i + 1]))
                i++;
            FDI_TRY(add_stretch(work, low,
                                i < last ? end_of_equilibria(work, x[i], x[i + 1]) : x[i], ends));
        } else if (i < last && !is_equilibrium(work, x[i + 1])) {
            FDI_TRY(add_crossing(work, x[i], x[i + 1], ends));
        }
    }
    return FDDE_OK;
}

fdde_status fdde_rules_equilibria(const fdde_rules *rules, double *ends, size_t length,
                                  size_t *count)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(rules);
    FDI_REQUIRE(count);
    if (length > 0)
        FDI_REQUIRE(ends);
    FDI_AUTO(line) work = {0};
    FDI_AUTO(fdi_breaks) found = {0};
    fdde_status status = find_equilibria(rules, &work, &found);
    *count = found.count / 2;
    if (status == FDDE_OK && ends)
        status = fdi_check_buffer("ends", length, found.count);
    for (size_t i = 0; status == FDDE_OK && ends && i < found.count; i++)
        ends[i] = found.items[i];
    return status;
}

typedef struct peak {
    double x;
    size_t term;
} peak;

static peak peak_of(const line *work, size_t term)
{
    double height = 0, first = INFINITY, last = INFINITY;
    for (size_t i = 0; i < work->grid.count; i++) {
        double x = work->grid.items[i];
        double grade = fdi_membership_grade(&work->input->terms[term].membership, x);
        first = grade > height ? x : first;
        last = grade >= height ? x : last;
        height = fmax(height, grade);
    }
    return (peak){(first + last) / 2, term};
}

static int leftmost_first(const void *one, const void *other)
{
    const peak *a = one, *b = other;
    return a->x != b->x ? (a->x > b->x) - (a->x < b->x) : (a->term > b->term) - (a->term < b->term);
}

typedef struct overlap {
    size_t terms[2];
    const fdi_membership *left, *right;
} overlap;

static double lesser_grade(const overlap *pair, double x)
{
    return fmin(fdi_membership_grade(pair->left, x), fdi_membership_grade(pair->right, x));
}

static bool is_equilibrium_set(const line *work, const peak *peaks, const overlap *pair)
{
    double zero = NEGLIGIBLE * work->scale;
    double first = change_at(work->rules, peaks[0].x), last = change_at(work->rules, peaks[1].x);
    if (!((first > zero && last < -zero) || (first < -zero && last > zero)))
        return false;
    const double *x = work->grid.items;
    for (size_t i = 1; i < work->grid.count; i++)
        if (lesser_grade(pair, x[i]) > 0 || lesser_grade(pair, (x[i - 1] + x[i]) / 2) > 0)
            return true;
    return false;
}

/* Counts the sets, and gives the one with index `wanted`. */
static size_t find_sets(const line *work, size_t wanted, overlap *found)
{
    const fdi_rule_term *terms = work->input->terms;
    peak peaks[FDI_MAX_INPUT_TERMS];
    size_t count = 0;
    for (size_t i = 0; i < work->input->term_count; i++)
        peaks[i] = peak_of(work, i);
    qsort(peaks, work->input->term_count, sizeof *peaks, leftmost_first);
    for (size_t i = 0; i + 1 < work->input->term_count; i++) {
        size_t left = peaks[i].term, right = peaks[i + 1].term;
        overlap pair = {.terms = {left, right},
                        .left = &terms[left].membership,
                        .right = &terms[right].membership};
        if (is_equilibrium_set(work, peaks + i, &pair) && count++ == wanted)
            *found = pair;
    }
    return count;
}

fdde_status fdde_rules_equilibrium_set_count(const fdde_rules *rules, size_t *count)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(rules);
    FDI_REQUIRE(count);
    FDI_AUTO(line) work = {0};
    overlap unused;
    fdde_status status = open_line(rules, &work);
    *count = status == FDDE_OK ? find_sets(&work, SIZE_MAX, &unused) : 0;
    return status;
}

/* Adds the corners after a, up to b. Halving closes in on a kink or a jump. */
static fdde_status trace(const overlap *pair, double a, double b, int halvings, fdi_breaks *corners)
{
    double middle = a + (b - a) / 2, chord = (lesser_grade(pair, a) + lesser_grade(pair, b)) / 2;
    if (fabs(lesser_grade(pair, middle) - chord) <= GRADE_TOLERANCE || middle <= a || middle >= b ||
        halvings == MAX_BISECTIONS)
        return fdi_breaks_add(corners, b);
    FDI_TRY(trace(pair, a, middle, halvings + 1, corners));
    return trace(pair, middle, b, halvings + 1, corners);
}

static double excess_of_left(const void *context, double x)
{
    const overlap *pair = context;
    return fdi_membership_grade(pair->left, x) - fdi_membership_grade(pair->right, x);
}

static fdde_status make_set(const line *work, overlap *pair, fdde_set **out)
{
    const double *x = work->grid.items;
    FDI_AUTO(fdi_breaks) corners = {0};
    FDI_AUTO(fdi_breaks) grades = {0};
    FDI_TRY(fdi_breaks_add(&corners, x[0]));
    for (size_t i = 1; i < work->grid.count; i++) {
        double a = x[i - 1], first = excess_of_left(pair, a), last = excess_of_left(pair, x[i]);
        if (first * last < 0) {
            a = fdi_find_root((fdi_real_function){excess_of_left, pair}, 0, a, first, x[i], last);
            FDI_TRY(trace(pair, x[i - 1], a, 0, &corners));
        }
        FDI_TRY(trace(pair, a, x[i], 0, &corners));
    }
    for (size_t i = 0; i < corners.count; i++)
        FDI_TRY(fdi_breaks_add(&grades, lesser_grade(pair, corners.items[i])));
    return fdde_set_piecewise_linear(corners.items, grades.items, corners.count, out);
}

fdde_status fdde_rules_equilibrium_set(const fdde_rules *rules, size_t index, size_t *left,
                                       size_t *right, fdde_set **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(rules);
    FDI_AUTO(line) work = {0};
    FDI_TRY(open_line(rules, &work));
    overlap pair = {0};
    size_t count = find_sets(&work, index, &pair);
    FDI_TRY(fdi_check_item("equilibrium set with index", index, "the system", count));
    FDI_TRY(make_set(&work, &pair, out));
    if (left)
        *left = pair.terms[0];
    if (right)
        *right = pair.terms[1];
    return FDDE_OK;
}
