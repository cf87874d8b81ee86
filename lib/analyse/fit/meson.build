library_dependencies += dependency('cminpack', include_type: 'system')

sources += files(
  'cover.c',
  'delay_bounds.c',
  'descent.c',
  'diagnosis.c',
  'fitter.c',
  'jacobian.c',
  'minimise.c',
  'objective.c',
  'profile.c',
  'regression.c',
  'result.c',
)
