/* Tests ends that are thought to be final, by lines, samples and local searches in new places. */
#ifndef FDI_PROPAGATE_SEARCH_AUDIT_H
#define FDI_PROPAGATE_SEARCH_AUDIT_H

#include "propagate/search/line_set.h"
#include "propagate/search/secondary_peaks.h"

/* The size of a first audit, in evaluations, from the work so far. */
size_t fdi_audit_effort(const fdi_polish *polish);

/* Each round takes twice as many lines. What it finds is polished, and shows in the gains. */
fdde_status fdi_audit(fdi_secondary_peaks *peaks, fdi_line_set *lines, size_t effort, size_t round);

/* For ends that are polished, and leaves them so. */
fdde_status fdi_follow_ridges(fdi_polish *polish, fdi_line_set *lines);

#endif
