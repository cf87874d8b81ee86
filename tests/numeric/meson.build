internal = ['cholesky', 'golden_section', 'linear_algebra', 'quadrature', 'roots', 'sort', 'student',
            'tableaus']
