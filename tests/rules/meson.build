public += ['accuracy', 'dynamics', 'editing', 'fis', 'inference', 'limits', 'locale', 'sentences']
