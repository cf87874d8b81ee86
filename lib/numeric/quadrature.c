#include "numeric/quadrature.h"

#include "base/memory.h"

#include <float.h>
#include <math.h>

const fdi_quadrature_rule FDI_GAUSS_5 = {5,
                                         {{-0.906179845938664, 0.23692688505618908},
                                          {-0.5384693101056831, 0.47862867049936647},
                                          {0, 0.5688888888888889},
                                          {0.5384693101056831, 0.47862867049936647},
                                          {0.906179845938664, 0.23692688505618908}}};

const fdi_quadrature_rule FDI_GAUSS_12 = {12,
                                          {{0.1252334085114689, 0.2491470458134027},
                                           {-0.1252334085114689, 0.2491470458134027},
                                           {0.3678314989981802, 0.23349253653835464},
                                           {-0.3678314989981802, 0.23349253653835464},
                                           {0.5873179542866175, 0.20316742672306565},
                                           {-0.5873179542866175, 0.20316742672306565},
                                           {0.7699026741943047, 0.1600783285433461},
                                           {-0.7699026741943047, 0.1600783285433461},
                                           {0.9041172563704748, 0.10693932599531888},
                                           {-0.9041172563704748, 0.10693932599531888},
                                           {0.9815606342467192, 0.04717533638651202},
                                           {-0.9815606342467192, 0.04717533638651202}}};

const fdi_quadrature_rule FDI_LOBATTO_6 = {6,
                                           {{-1, 1.0 / 15},
                                            {-0.76505532392946469285, 0.37847495629784698032},
                                            {-0.28523151648064509631, 0.55485837703548635302},
                                            {0.28523151648064509631, 0.55485837703548635302},
                                            {0.76505532392946469285, 0.37847495629784698032},
                                            {1, 1.0 / 15}}};

enum {
    MAX_HALVINGS = 80,
    USUAL_SPLITS = 500
};

/* This bounds the error of the 7-point rule; the 13-point rule that is used is far better. */
static const double QUADRATURE_TOLERANCE = 1e-11;

/* Kronrod's extensions of the 4-point Lobatto rule. Their end points let them see a steep edge. */
static const struct {
    double node, weight_13, weight_7;
} KRONROD[] = {
    {1, 0.015827191973480183, 77.0 / 1470},
    {0.9428824156954797, 0.09427384021885005, 0},
    {0.816496580927726, 0.1550719873365854, 432.0 / 1470},
    {0.6418533423457813, 0.18882157396018245, 0},
    {0.4472135954999579, 0.19977340522685852, 625.0 / 1470},
    {0.23638319966214988, 0.22492646533333951, 0},
    {0, 0.24261107190140774 / 2, 672.0 / 1470 / 2},
};

typedef struct sample {
    double x, value;
} sample;

typedef struct quadrature {
    fdi_real_function f;
    double origin, noise;
    fdi_mass sum;
    double splits;
} quadrature;

static void integrate(quadrature *job, sample a, sample b, int halvings)
{
    double half = (b.x - a.x) / 2, middle = a.x + half;
    double area = 0, coarse = 0, moment = 0, left = a.value, right = b.value;
    for (size_t i = 0; i < FDI_COUNT(KRONROD); i++) {
        double reach = half * KRONROD[i].node;
        if (i > 0) {
            left = job->f.at(job->f.context, middle - reach);
            right = reach > 0 ? job->f.at(job->f.context, middle + reach) : left;
        }
        area += half * KRONROD[i].weight_13 * (left + right);
        coarse += half * KRONROD[i].weight_7 * (left + right);
        moment += half * KRONROD[i].weight_13 * (right - left) * reach;
    }
    /* Only noise needs so many splits, and more of them would not reduce it. */
    double leeway = job->splits > USUAL_SPLITS ? pow(job->splits / USUAL_SPLITS, 8) : 1;
    double rounding = DBL_EPSILON * fmax(fabs(a.x), fabs(b.x)) * fabs(b.value - a.value);
    double allowed =
        QUADRATURE_TOLERANCE * leeway * (job->sum.area + area) + rounding + 2 * half * job->noise;
    if (!(fabs(area - coarse) > allowed + DBL_MIN) || halvings == MAX_HALVINGS || middle <= a.x ||
        middle >= b.x) {
        job->sum.area += area;
        job->sum.moment += moment + (middle - job->origin) * area;
        return;
    }
    job->splits++;
    /* The heavier half goes first, so that a tail is judged against the bulk. */
    sample centre = {middle, left}, halves[2][2] = {{a, centre}, {centre, b}};
    size_t first = b.value > a.value;
    integrate(job, halves[first][0], halves[first][1], halvings + 1);
    integrate(job, halves[1 - first][0], halves[1 - first][1], halvings + 1);
}

fdi_mass fdi_integrate_mass(fdi_real_function f, double a, double b, double origin, double noise)
{
    quadrature job = {.f = f, .origin = origin, .noise = noise};
    if (a < b)
        integrate(&job, (sample){a, f.at(f.context, a)}, (sample){b, f.at(f.context, b)}, 0);
    return job.sum;
}
