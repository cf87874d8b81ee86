/* What model text can say but no solver does yet. Each check goes when the solvers learn it. */
#include "model/model.h"

static fdde_status refuse(fdi_excerpt excerpt, const char *what)
{
    return FDI_FAIL_AT(excerpt.place, FDDE_ERROR_UNSUPPORTED, "'%s' is %s, which no solver takes",
                       excerpt.text, what);
}

static fdde_status check_events(const fdde_model *model)
{
    for (size_t i = 0; i < model->event_count; i++) {
        const fdi_event *event = &model->events[i];
        if (event->trigger != FDI_TRIGGER_TIME || event->jump_count != 1 || event->first_jump != i)
            return refuse(event->excerpt, "an event other than a single jump at a single time");
    }
    return FDDE_OK;
}

fdde_status fdi_model_check_solvable(const fdde_model *model)
{
    FDI_TRY(check_events(model));

    return FDDE_OK;
}
