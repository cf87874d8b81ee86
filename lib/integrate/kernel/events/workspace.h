/* Private to this folder. */
#ifndef FDI_INTEGRATE_KERNEL_EVENTS_WORKSPACE_H
#define FDI_INTEGRATE_KERNEL_EVENTS_WORKSPACE_H

#include "integrate/events/agenda.h"
#include "integrate/kernel/block.h"
#include "integrate/schedule.h"

typedef struct fdi_lane_events {
    fdi_breakpoints ahead, behind;
    double grid_steps;  /* of a fixed-step method */
    double last_event;  /* the time when a condition last set one off */
    int crowded;        /* such times in a row that were close together */
    int chatter;        /* events in a row that have hardly moved the time */
    int rebounds;       /* such events of switches on the states, of late */
    uint32_t landed_on; /* 0, or 1 more than the watch on whose very bound an event has ended */
    int event_order;    /* of the discontinuity that has ended the step */
    bool is_clipped;    /* may not pass the last output time */
    bool has_echoed_jump;
} fdi_lane_events;

typedef struct fdi_events {
    fdi_program watches; /* gives both sides of each watch */
    double *watch_low, *watch_high, *samples;
    fdi_agenda agenda;
    uint32_t *due;    /* events */
    fdi_lanes landed; /* whose latest step has ended so */
    fdi_lane_events lanes[];
} fdi_own_part;

#endif
