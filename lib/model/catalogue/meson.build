sources += files(
  'catalogue.c',
  'discrete.c',
  'epidemics.c',
  'growth.c',
  'p_fuzzy.c',
)
