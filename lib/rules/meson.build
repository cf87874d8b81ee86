sources += files('contents.c', 'membership.c', 'settings.c', 'system.c')

subdir('dynamics')
subdir('files')
subdir('inference')
