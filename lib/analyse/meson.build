sources += files('autonomy.c', 'field.c', 'point_delays.c', 'tape.c', 'tape_calls.c')

subdir('fit')
subdir('linear')
subdir('maps')
subdir('roots')
subdir('stability')
