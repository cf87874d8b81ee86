sources += files('autonomy.c', 'field.c', 'tape.c', 'tape_calls.c')

subdir('fit')
subdir('linear')
subdir('maps')
subdir('roots')
subdir('stability')
