/* How a model's solution starts and where it runs to, as functions of a field's inputs. */
#ifndef FDI_ANALYSE_STABILITY_START_H
#define FDI_ANALYSE_STABILITY_START_H

#include "analyse/field.h"

typedef struct fdi_start {
    const fdi_field *field;
    fdi_tape tape;
    fdi_ref *roots;         /* the histories, the initial values, then the times of the jumps */
    fdi_node_list nodes[2]; /* of the histories, and of the rest */
    double last_jump;       /* from fdi_start_values; the start time if there is none */
    fdi_arena arena;
} fdi_start;

/* Close it after a failure too. */
fdde_status fdi_start_open(fdi_start *start, const fdi_field *field);
void fdi_start_close(fdi_start *start);

fdde_status fdi_start_values(fdi_start *start, double *x);

/* The history, `age` before the start. */
fdde_status fdi_start_history(fdi_start *start, double age, double *x);

/* Solves the model. `rows` is [time][visible state]. */
fdde_status fdi_start_run(const fdi_start *start, const double *times, size_t count, double *rows);

#endif
