sources += files(
  'bounds.c',
  'contour.c',
  'delay_group.c',
  'determinant.c',
  'doubt.c',
  'neutral.c',
  'newton.c',
  'roots.c',
  'scalar.c',
  'spectral.c',
)
