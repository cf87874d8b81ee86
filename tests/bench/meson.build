# Only our side is built here. The benchmark compiles each peer when it finds it installed.
bench_program = executable('bench-ours',
  'harness.c', 'options.c', 'ours/bands.c', 'ours/callbacks.c', 'ours/crisp.c',
  'ours/interactive.c', 'ours/main.c', 'ours/rules.c', 'ours/vector_pow.c',
  c_args: ['-ffp-contract=fast', '-DCOMPILER="@0@ @1@"'.format(cc.get_id(), cc.version()),
           'exp2' in libmvec_functions ? '-DHAVE_LIBMVEC' : []],
  dependencies: [fuzzydde_dep, library_dependencies],
  build_by_default: get_option('tests').enabled())
executable('bench-suite', 'harness.c', 'options.c', 'suite/solve.c',
  c_args: '-DWITH_EVALUATIONS', include_directories: private_include,
  dependencies: [fuzzydde_dep, libm], build_by_default: get_option('tests').enabled())
