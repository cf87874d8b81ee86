sources += files('conclusions.c', 'defuzzify.c', 'evaluate.c', 'explain.c', 'inference.c',
                 'panels.c', 'plan.c', 'points.c', 'sweep.c', 'term_side.c')
kernel_sources += files('panels_kernel.c', 'rows_kernel.c')
