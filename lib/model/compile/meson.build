sources += files('affine.c', 'algebra.c', 'call.c', 'cancellation.c', 'derivative.c', 'integrand.c',
                 'packed.c', 'program.c', 'proportional.c', 'rewrite.c', 'zero_start.c')
kernel_sources += files('evaluate.c')
