/* Runs instructions over lanes. For kernel sources. */
#ifndef FDI_MODEL_COMPILE_EVALUATE_H
#define FDI_MODEL_COMPILE_EVALUATE_H

#include "base/vector.h"
#include "model/compile/program.h"

void fdi_evaluate(const fdi_instructions *list, fdi_frame *frame) FDI_PER_CPU(fdi_evaluate);
fdi_apply_fn fdi_fold FDI_PER_CPU(fdi_fold);

#endif
