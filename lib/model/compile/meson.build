sources += files('affine.c', 'algebra.c', 'call.c', 'cancellation.c', 'derivative.c', 'onset.c', 'program.c', 'proportional.c',
                  'rewrite.c')
kernel_sources += files('evaluate.c')
