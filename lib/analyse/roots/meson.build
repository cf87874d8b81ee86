sources += files(
  'bounds.c',
  'contour.c',
  'delay_group.c',
  'determinant.c',
  'growth_error.c',
  'neutral.c',
  'newton.c',
  'resolved.c',
  'roots.c',
  'scalar.c',
  'spectral.c',
)
