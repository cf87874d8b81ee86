"""A LAPACK that uses OpenMP does not hang after fork, and the program keeps its own setting."""

import re


def test_lapack_works_in_a_forked_child(project):
    project.run(*project.cc, "-D_GNU_SOURCE", "-I", project.source / "include",
                project.source / "tests/abi/openmp_lapack.c", project.library,
                f"-Wl,-rpath,{project.library.parent}", "-l:libgomp.so.1", "-ldl", "-o", "program")
    declared = re.findall(r"^void (\w+)\(", (project.source / "lib/numeric/lapack.h").read_text(),
                          re.MULTILINE)
    assert set(project.run("./program").split()) == set(declared)
