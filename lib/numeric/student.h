/* Student's distribution. Infinitely many degrees of freedom give the normal one. */
#ifndef FDI_NUMERIC_STUDENT_H
#define FDI_NUMERIC_STUDENT_H

/* The probability of a value between -t and t, for at least one degree of freedom. */
double fdi_student_coverage(double freedom, double t);

/* The t whose coverage is given, from 0 up to 1. */
double fdi_student_quantile(double freedom, double coverage);

#endif
