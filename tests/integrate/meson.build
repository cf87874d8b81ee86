public = ['reference', 'order', 'delays', 'switches', 'stiff', 'jacobian', 'outputs', 'ensemble', 'failures', 'maps']
public += ['powers', 'noise_order', 'noise_paths', 'noise_statistics']
internal += ['normals', 'runner']
public += ['agreement']
