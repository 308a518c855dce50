// Removes the form: a polynomial in x and y, each running from -1 to 1.
#include "math/least_squares.h"
#include "metrology/filter.h"
#include "metrology/tolerances.h"

#include <assert.h>
#include <string.h>

enum { POWERS = 2 * FORM_DEGREE_LIMIT + 1 };

typedef struct {
    int x, y;
} Monomial;

typedef struct {
    double weights[POWERS][POWERS]; // sums of x^i y^j
    double heights[POWERS][POWERS]; // the same times z
    double squares;
} FormMoments;

static int term_count(int degree) {
    return (degree + 1) * (degree + 2) / 2;
}

// In order of degree: 1, x, y, x², xy and so on.
static Monomial term_at(int index) {
    int degree = 0;
    while (term_count(degree) <= index)
        degree++;
    int x = term_count(degree) - 1 - index;
    return (Monomial){x, degree - x};
}

static double coordinate(int index, int count) {
    return count > 1 ? 2.0 * index / (count - 1) - 1 : 0;
}

static void add_powers(double *sums, int count, double x, double weight) {
    for (int k = 0; k < count; k++) {
        sums[k] += weight;
        weight *= x;
    }
}

static void gather_moments(const Topography *topography, FormMoments *moments) {
    double whole_row[POWERS] = {0};
    for (int i = 0; i < topography->nx; i++)
        add_powers(whole_row, POWERS, coordinate(i, topography->nx), 1);
    for (int j = 0; j < topography->ny; j++) {
        const float *row = topography_row(topography, j);
        double weights[POWERS], heights[POWERS] = {0}, squares = 0;
        memcpy(weights, whole_row, sizeof weights);
        for (int i = 0; i < topography->nx; i++) {
            if (isnan(row[i])) {
                add_powers(weights, POWERS, coordinate(i, topography->nx), -1);
                continue;
            }
            add_powers(heights, FORM_DEGREE_LIMIT + 1, coordinate(i, topography->nx), row[i]);
            squares += square(row[i]);
        }
        for (int k = 0; k < POWERS; k++) {
            add_powers(moments->weights[k], POWERS, coordinate(j, topography->ny), weights[k]);
            add_powers(moments->heights[k], POWERS, coordinate(j, topography->ny), heights[k]);
        }
        moments->squares += squares;
    }
}

static double residual(const LeastSquares *fit, double squares, int degree) {
    for (int i = 0; i < term_count(degree); i++)
        squares -= square(fit->right[i]);
    return squares;
}

static void subtract(Topography *topography, const double *coefficients, int degree) {
    for (int j = 0; j < topography->ny; j++) {
        double in_x[FORM_DEGREE_LIMIT + 1] = {0};
        for (int k = 0; k < term_count(degree); k++)
            in_x[term_at(k).x] += coefficients[k] * pow(coordinate(j, topography->ny), term_at(k).y);
        float *row = topography_row(topography, j);
        for (int i = 0; i < topography->nx; i++) {
            double x = coordinate(i, topography->nx), form = 0;
            for (int k = FORM_DEGREE_LIMIT; k >= 0; k--)
                form = form * x + in_x[k];
            row[i] = (float)(row[i] - form);
        }
    }
}

int form_remove(Topography *topography, int least, int most) {
    assert(least >= 0 && least <= most && most <= FORM_DEGREE_LIMIT);
    FormMoments moments = {0};
    gather_moments(topography, &moments);
    LeastSquares fit = {.count = term_count(most)};
    for (int i = 0; i < fit.count; i++) {
        Monomial a = term_at(i);
        fit.right[i] = moments.heights[a.x][a.y];
        for (int k = 0; k <= i; k++)
            fit.matrix[i][k] = moments.weights[a.x + term_at(k).x][a.y + term_at(k).y];
    }
    least_squares_factor(&fit, FORM_ROUNDING * moments.weights[0][0]);
    double good_enough = FORM_GAIN * residual(&fit, moments.squares, most) + FORM_ROUNDING * moments.squares;
    int degree = least;
    while (degree < most && residual(&fit, moments.squares, degree) > good_enough)
        degree++;
    double coefficients[TERM_LIMIT];
    least_squares_solve(&fit, term_count(degree), coefficients);
    subtract(topography, coefficients, degree);
    return degree;
}
