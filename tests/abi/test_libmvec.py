"""With an old glibc, the kernels take what its libmvec has, and nothing else."""

import platform
import re

import pytest


@pytest.mark.skipif(platform.machine() != "x86_64", reason="the vector kernels are for x86-64")
def test_kernels_use_the_functions_of_glibc_2_22(project):
    project.run(*project.cc, "-D_GNU_SOURCE", "-mavx2", "-mfma", "-DFDI_WIDTH=4",
                "-DFDI_LEVEL=avx2", "-DFDI_LIBMVEC=22", "-I", project.source / "lib",
                "-c", project.source / "lib/model/compile/fold.c")
    used = re.findall(r"_ZGVdN4v+_(\w+)", project.run("nm", "--undefined-only", "fold.o"))
    assert set(used) == {"exp", "log", "pow", "sin", "cos"}
