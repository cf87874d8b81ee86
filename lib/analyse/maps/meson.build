sources += files('bifurcation.c', 'cobweb.c', 'flows.c', 'lyapunov.c')
