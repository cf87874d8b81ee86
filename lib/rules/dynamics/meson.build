sources += files('catalogue.c', 'equilibria.c')
