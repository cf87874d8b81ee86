/* How one member's integration went, and the message for it. */
#ifndef FDI_INTEGRATE_REPORT_H
#define FDI_INTEGRATE_REPORT_H

#include "model/compile/frame.h"
#include "model/model.h"

typedef enum fdi_cause {
    FDI_CAUSE_NONE,
    FDI_CAUSE_INITIAL_VALUE,
    FDI_CAUSE_LAG,
    FDI_CAUSE_DISTANT_HISTORY,
    FDI_CAUSE_FUTURE,
    FDI_CAUSE_CEASED,
    FDI_CAUSE_JUMP_TIME,
    FDI_CAUSE_JUMP_VALUE,
    FDI_CAUSE_PERIOD,
    FDI_CAUSE_CONDITION,
    FDI_CAUSE_PILE_UP,
    FDI_CAUSE_CASCADE,
    FDI_CAUSE_RHS,
    FDI_CAUSE_OUTPUT,
    FDI_CAUSE_CALLBACK,
    FDI_CAUSE_DOMAIN,
    FDI_CAUSE_BLOW_UP,
    FDI_CAUSE_UNDERFLOW,
    FDI_CAUSE_STEP_SIZE,
    FDI_CAUSE_HAND_OVER, /* no failure: it is solved again, in the problem for sliding */
    FDI_CAUSE_CHATTER,
    FDI_CAUSE_TWO_SURFACES,
    FDI_CAUSE_SLIDE_FORKS,
    FDI_CAUSE_SLIDE_ECHO,
    FDI_CAUSE_STEP_LIMIT,
    FDI_CAUSE_STALLED,
    FDI_CAUSE_STIFF,
    FDI_CAUSE_NOISY_STEP,
    FDI_CAUSE_NO_DERIVATIVE,
    FDI_CAUSE_NOISE_LAG
} fdi_cause;

typedef struct fdi_report {
    fdde_status status;
    double time; /* how far it came */
    size_t steps;

    fdi_cause cause;
    const char *subject; /* the name of the state or the output at fault */
    double value;
    fdi_blame blame;
    uint64_t path; /* of a model with noise */
} fdi_report;

fdi_report fdi_report_of(fdi_cause cause, double time, size_t steps, const char *subject,
                         double value, const fdi_blame *blame);

static inline const char *fdi_time_name(const fdde_model *model)
{
    return model->is_discrete ? "n" : "t";
}

/* Sets the message of a failed member: the cause, the time, and its inputs and parameters. */
fdde_status fdi_report_fail(const fdi_report *report, const fdde_model *model,
                            const fdi_ref *varying, const double *inputs, size_t varying_count);

#endif
