/* An estimate's profile as an interval, and as a fuzzy number. */
#include "analyse/fit/profile.h"
#include "fuzzy/number.h"

#include <math.h>
#include <stdlib.h>

/* Of a side's width. The profile's nodes are no better. */
static const double SIDE_TOLERANCE = 1e-6;
/* Of a deviance. */
static const double ALLOWED_NOISE = 1e-7;

typedef struct profiles {
    fdi_region region;
    fdi_profile sides[FDI_SIDES];
} profiles;

static fdde_status trace(profiles *p, const fdde_fit *fit, size_t index, double confidence,
                         const fdde_options *options)
{
    FDI_TRY(fdi_fit_check_index(fit, index));
    FDI_TRY(fdi_region_open(&p->region, fit, confidence, ALLOWED_NOISE, options));
    for (fdi_side side = FDI_LOW; side <= FDI_HIGH; side++) {
        p->sides[side] = (fdi_profile){.region = &p->region, .unknown = index, .side = side};
        FDI_TRY(fdi_profile_trace(&p->sides[side]));
    }
    return FDDE_OK;
}

static void release(profiles *p)
{
    free(p->sides[FDI_LOW].nodes);
    free(p->sides[FDI_HIGH].nodes);
    fdi_region_close(&p->region);
}

fdde_status fdde_fit_interval(const fdde_fit *fit, size_t index, double confidence,
                              const fdde_options *options, double *low, double *high)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(fit);
    FDI_REQUIRE(low);
    FDI_REQUIRE(high);
    profiles p = {0};
    fdde_status status = trace(&p, fit, index, confidence, options);
    if (status == FDDE_OK && (p.sides[FDI_LOW].limit == FDI_LIMIT_FAILURE ||
                              p.sides[FDI_HIGH].limit == FDI_LIMIT_FAILURE))
        status = fdi_profile_check_ends(p.sides);
    if (status == FDDE_OK)
        status = fdi_objective_finish(&p.region.objective);
    if (status == FDDE_OK) {
        *low = p.sides[FDI_LOW].end;
        *high = p.sides[FDI_HIGH].end;
    }
    release(&p);
    return status;
}

static fdde_status sample_cut(void *context, double alpha, fdi_side_values *cut)
{
    const profiles *p = context;
    double rise = fdi_region_rise(&p->region, alpha);
    for (fdi_side side = FDI_LOW; side <= FDI_HIGH; side++) {
        const fdi_profile *profile = &p->sides[side];
        double estimate = profile->nodes[0].x;
        double end = alpha == 1   ? estimate
                     : alpha == 0 ? profile->end
                                  : fdi_profile_reach(profile, rise);
        cut->value[side] = end;
        cut->scale[side] = 10 * fabs(profile->end - estimate) + 1e-7 * fabs(end);
    }
    return FDDE_OK;
}

static fdde_status make_number(profiles *p, fdde_number **out)
{
    FDI_TRY(fdi_profile_check_ends(p->sides));
    FDI_TRY(fdi_profile_refine(&p->sides[FDI_LOW]));
    FDI_TRY(fdi_profile_refine(&p->sides[FDI_HIGH]));
    FDI_TRY(fdi_objective_finish(&p->region.objective));
    fdi_source source = {.sample = sample_cut, .context = p, .tolerance = SIDE_TOLERANCE};
    return fdi_number_fit(source, &(fdi_breaks){.items = (double[]){0, 1}, .count = 2}, out);
}

fdde_status fdde_fit_number(const fdde_fit *fit, size_t index, double confidence,
                            const fdde_options *options, fdde_number **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(fit);
    profiles p = {0};
    fdde_status status = trace(&p, fit, index, confidence, options);
    if (status == FDDE_OK)
        status = make_number(&p, out);
    release(&p);
    return status;
}
