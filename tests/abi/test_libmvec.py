"""With an old glibc, the kernels take what its libmvec has, and nothing else."""

import platform
import re

import pytest

OLDEST = {"exp", "log", "pow", "sin", "cos"}
NEWER = {"log2", "log10", "tan", "asin", "acos", "atan", "atan2", "sinh", "cosh", "tanh",
         "asinh", "acosh", "atanh"}


@pytest.mark.skipif(platform.machine() != "x86_64", reason="the vector kernels are for x86-64")
@pytest.mark.parametrize("present", [OLDEST, OLDEST | NEWER - {"tanh"}])
def test_kernels_use_each_function_that_is_there(project, present):
    probed = [f"-DFDI_LIBMVEC_{name}={name in present:d}" for name in OLDEST | NEWER]
    project.run(*project.cc, "-D_GNU_SOURCE", "-mavx2", "-mfma", "-DFDI_WIDTH=4",
                "-DFDI_LEVEL=avx2", "-DFDI_LIBMVEC", *probed, "-I", project.source / "lib",
                "-I", project.source / "include",
                "-c", project.source / "lib/model/compile/evaluate.c")
    used = re.findall(r"_ZGVdN4v+_(\w+)", project.run("nm", "--undefined-only", "evaluate.o"))
    assert set(used) == present - {"exp"}  # ours serves for every argument
