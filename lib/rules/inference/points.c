/* Defuzzification by plain sums: over MATLAB's samples, or over singletons. */
#include "rules/inference/aggregate.h"

#include <math.h>

typedef struct point_list {
    const fdi_aggregate *set;
    const double *points;
    size_t count;
} point_list;

typedef struct sums {
    fdi_mass mass;
    double height, first_top, last_top, top_sum;
    size_t top_count;
} sums;

double fdi_aggregate_grade(const fdi_aggregate *set, double x)
{
    double grade = 0;
    for (size_t i = 0; i < set->count; i++) {
        const fdi_membership *term = &set->plan->consequents[set->consequents[i]].membership;
        grade = fdi_aggregate_join(set, grade, i, fdi_membership_grade(term, x));
    }
    return grade;
}

static double point_at(const point_list *list, size_t index)
{
    const fdi_output_plan *plan = list->set->plan;
    if (list->points)
        return list->points[index];
    if (index + 1 == list->count)
        return plan->high;
    return plan->low + (double)index * (plan->high - plan->low) / (double)(list->count - 1);
}

static sums sum_up(const point_list *list)
{
    sums total = {0};
    for (size_t i = 0; i < list->count; i++) {
        double x = point_at(list, i), grade = fdi_aggregate_grade(list->set, x);
        total.mass = fdi_mass_add(total.mass, grade, (fdi_mass){1, x - list->set->plan->origin});
        if (grade > total.height)
            total = (sums){.mass = total.mass, .height = grade, .first_top = x};
        if (grade == total.height) {
            total.last_top = x;
            total.top_sum += x - total.first_top;
            total.top_count++;
        }
    }
    return total;
}

static double first_reaching(const point_list *list, double wanted)
{
    size_t i = 0;
    for (double sum = 0; i + 1 < list->count; i++) {
        sum += fdi_aggregate_grade(list->set, point_at(list, i));
        if (sum >= wanted)
            break;
    }
    return point_at(list, i);
}

double fdi_aggregate_defuzzify_points(const fdi_aggregate *set, fdde_defuzzifier method,
                                      const double *points, size_t count)
{
    point_list list = {set, points, count};
    sums total = sum_up(&list);
    if (total.height == 0)
        return NAN;
    switch (method) {
    case FDDE_DEFUZZIFIER_CENTROID: return fdi_plan_centroid(set->plan, total.mass);
    case FDDE_DEFUZZIFIER_BISECTOR: return first_reaching(&list, total.mass.area / 2);
    case FDDE_DEFUZZIFIER_SMALLEST_OF_MAXIMUM: return total.first_top;
    case FDDE_DEFUZZIFIER_LARGEST_OF_MAXIMUM: return total.last_top;
    default: return total.first_top + total.top_sum / (double)total.top_count;
    }
}
