/* Our side of the benchmark, through the public interface alone. */
#ifndef TESTS_BENCH_OURS_H
#define TESTS_BENCH_OURS_H

#include "../harness.h"
#include "../options.h"

fdde_model *model_from_settings(void);

/* The model that `callback` names, written by hand. It counts the members that it evaluates. */
fdde_model *callback_model(size_t *evaluations);

/* Raises each base to its exponent, with the widest `pow` that the library's kernels use. */
void vector_pow(size_t count, const double *bases, const double *exponents, double *powers);

/* Each job times its work and hands over the results. */
void job_ensemble(void);
void job_single(void);
void job_paths(void);
void job_bands(void);
void job_rules(void);
void job_joint(void);
void job_interactive(void);
void job_pow(void);

#endif
