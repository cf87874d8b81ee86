public = ['counts', 'float_mode', 'options', 'stray_bytes']
internal = ['allocation', 'decimal', 'index', 'memory', 'replace_file', 'thread_count', 'threads']

# tests/fuzz/run builds these with its own flags. Naming them here tells clang-tidy how to read them.
static_library('fuzz-targets',
  files('../fuzz/fis.c', '../fuzz/fuzz.c', '../fuzz/model.c', '../fuzz/number.c',
        '../fuzz/solution.c'),
  c_args: '-DFUZZ_SOLVERS', include_directories: [public_include, private_include],
  build_by_default: false)
