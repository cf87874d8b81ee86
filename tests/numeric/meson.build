internal = ['golden_section', 'linear_algebra', 'quadrature', 'roots', 'sort', 'tableaus']
