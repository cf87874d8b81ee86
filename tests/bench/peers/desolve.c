/* Compiled models for desolve.R. With delays, each state is a member whose delay is in `rpar`. */
#include <math.h>

/* Declared here, so that the file needs none of R's headers. */
void *(*R_GetCCallable(const char *package, const char *name))(void);

typedef void lag_fn(double time, int *states, int count, double *values);
typedef void model_fn(const int *count, const double *t, const double *x, double *slopes,
                      const double *delays, const int *sizes);
typedef void jacobian_fn(const int *count, const double *t, const double *x, const int *below,
                         const int *above, double *matrix, const int *rows, const double *rates,
                         const int *sizes);
model_fn montroll, mackey_glass, robertson;
jacobian_fn robertson_jacobian;

static double value_at(double time, int state, double history)
{
    static lag_fn *lagvalue;
    if (!lagvalue)
        lagvalue = (lag_fn *)(void (*)(void))R_GetCCallable("deSolve", "lagvalue");
    double value = history;
    if (time > 0)
        lagvalue(time, &state, 1, &value);
    return value;
}

void montroll(const int *count, const double *t, const double *x, double *slopes,
              const double *delays, const int *sizes)
{
    (void)sizes;
    for (int i = 0; i < *count; i++) {
        double delayed = value_at(*t - delays[i], i, 146917459);
        slopes[i] = 4.05 * x[i] * (1 - pow(delayed * (1 / 227957958.0), 0.01));
    }
}

void mackey_glass(const int *count, const double *t, const double *x, double *slopes,
                  const double *delays, const int *sizes)
{
    (void)sizes;
    for (int i = 0; i < *count; i++) {
        double delayed = value_at(*t - delays[i], i, 1.2);
        double square = delayed * delayed, fourth = square * square;
        slopes[i] = 0.2 * delayed / (1 + fourth * fourth * square) - 0.1 * x[i];
    }
}

/* Each member has three states, and its three rates in `rpar`. */
void robertson(const int *count, const double *t, const double *x, double *slopes,
               const double *rates, const int *sizes)
{
    (void)t, (void)sizes;
    for (int i = 0; i < *count; i += 3) {
        const double *k = rates + i, a = x[i], b = x[i + 1], c = x[i + 2];
        slopes[i] = k[2] * b * c - k[0] * a;
        slopes[i + 2] = k[1] * b * b;
        slopes[i + 1] = -slopes[i] - slopes[i + 2];
    }
}

/* By columns: the full matrix for one member, and for several the band round its diagonal. */
void robertson_jacobian(const int *count, const double *t, const double *x, const int *below,
                        const int *above, double *matrix, const int *rows, const double *rates,
                        const int *sizes)
{
    (void)t, (void)below, (void)sizes;
    for (int i = 0; i < *count; i += 3) {
        const double *k = rates + i, b = x[i + 1], c = x[i + 2];
        const double columns[3][3] = {{-k[0], k[0], 0},
                                      {k[2] * c, -k[2] * c - 2 * k[1] * b, 2 * k[1] * b},
                                      {k[2] * b, -k[2] * b, 0}};
        for (int column = 0; column < 3; column++)
            for (int row = 0; row < 3; row++)
                matrix[(i + column) * *rows + (*count == 3 ? row : row - column + *above)] =
                    columns[column][row];
    }
}
