public += ['builder', 'catalogue', 'contents', 'limits', 'mistakes', 'solving', 'text']
internal += ['affine', 'assembly', 'operations', 'samples']
