# Random123 is headers only.
cc.has_header('Random123/philox.h', required: true)

sources += files(
  'increments.c',
  'paths.c',
  'plan.c',
  'prepare.c',
  'quantile.c',
  'scheme.c',
  'sde.c',
  'statistics.c',
)

kernel_sources += files(
  'brownian.c',
  'control.c',
  'drive.c',
  'jumps.c',
  'normals.c',
  'past.c',
  'step.c',
)
