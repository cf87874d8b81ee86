#include "numeric/gamma.h"

#include "base/memory.h"

#include <math.h>

enum {
    LARGEST_EXACT_FACTORIAL = 22,
    MOST_ORDER = 8,
    SERIES_FROM = 20 /* there the terms below reach rounding */
};

static const double EVEN_BERNOULLI[] = {1.0 / 6,  -1.0 / 30,     1.0 / 42, -1.0 / 30,
                                        5.0 / 66, -691.0 / 2730, 7.0 / 6,  -3617.0 / 510};

double fdi_gamma(double x)
{
    if (!(x >= 1 && x <= LARGEST_EXACT_FACTORIAL + 1) || x != floor(x))
        return tgamma(x);
    double product = 1;
    for (int factor = 2; factor < (int)x; factor++)
        product *= factor;
    return product;
}

/* The derivative of this order of x^-power. */
static double power_derivative(unsigned order, unsigned power, double x)
{
    double value = pow(x, -(double)(power + order));
    for (unsigned k = 0; k < order; k++)
        value *= -(double)(power + k);
    return value;
}

/* The derivative of this order of pi cot(pi x), which is a polynomial in the cotangent. */
static double cotangent_derivative(unsigned order, double x)
{
    double terms[MOST_ORDER + 3] = {0, M_PI};
    for (unsigned k = 0; k < order; k++) {
        double lower = 0;
        for (unsigned power = 0; power <= k + 2; power++) {
            double own = power * terms[power];
            terms[power] = -M_PI * (lower + (power + 1) * terms[power + 1]);
            lower = own;
        }
    }
    double cotangent = 1 / tan(M_PI * (x - round(x))), sum = 0;
    for (unsigned power = order + 2; power-- > 0;)
        sum = sum * cotangent + terms[power];
    return sum;
}

/* Reflection, recurrence, and the asymptotic series log x - 1/(2x) - sum B(2k) / (2k x^2k). */
double fdi_polygamma(unsigned order, double x)
{
    if (order > MOST_ORDER || isnan(x) || (x <= 0 && x == floor(x)))
        return NAN;
    if (x < 0)
        return (order % 2 ? -1 : 1) * fdi_polygamma(order, 1 - x) - cotangent_derivative(order, x);
    double sum = 0;
    while (x < SERIES_FROM)
        sum -= power_derivative(order, 1, x++);
    for (unsigned k = FDI_COUNT(EVEN_BERNOULLI); k > 0; k--)
        sum -= EVEN_BERNOULLI[k - 1] / (2 * k) * power_derivative(order, 2 * k, x);
    sum -= power_derivative(order, 1, x) / 2;
    return sum + (order ? power_derivative(order - 1, 1, x) : log(x));
}
