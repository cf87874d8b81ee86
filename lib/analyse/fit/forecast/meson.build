sources += files('accuracy.c', 'ascent.c', 'audit.c', 'forecast.c', 'outputs.c', 'sampler.c',
                 'scatter.c', 'search.c', 'space.c', 'step.c')
