sources += files('contents.c', 'edit.c', 'membership.c', 'rule.c', 'settings.c', 'system.c')

subdir('dynamics')
subdir('files')
subdir('inference')
