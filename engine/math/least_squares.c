#include "math/least_squares.h"

#include "math/vec.h"

#include <assert.h>

// Forward substitution, in place, through the first `count` rows of the factor.
static void reduce(const LeastSquares *problem, int count, double *values) {
    for (int i = 0; i < count; i++) {
        const double *row = problem->matrix[i];
        for (int k = 0; k < i; k++)
            values[i] -= row[k] * values[k];
        values[i] = row[i] > 0 ? values[i] / row[i] : 0;
    }
}

void least_squares_factor(LeastSquares *problem, double negligible) {
    assert(problem->count >= 0 && problem->count <= TERM_LIMIT);
    for (int i = 0; i < problem->count; i++) {
        double *row = problem->matrix[i];
        reduce(problem, i, row);
        for (int k = 0; k < i; k++)
            row[i] -= square(row[k]);
        row[i] = row[i] > negligible ? sqrt(row[i]) : 0;
    }
    reduce(problem, problem->count, problem->right);
}

void least_squares_solve(const LeastSquares *factored, int count, double *coefficients) {
    assert(count <= factored->count);
    for (int i = count; i-- > 0;) {
        double rest = factored->right[i];
        for (int k = i + 1; k < count; k++)
            rest -= factored->matrix[k][i] * coefficients[k];
        coefficients[i] = factored->matrix[i][i] > 0 ? rest / factored->matrix[i][i] : 0;
    }
}

double least_squares_variance(const LeastSquares *factored, const double *weights) {
    double reduced[TERM_LIMIT] = {0}, variance = 0;
    for (int i = 0; i < factored->count; i++)
        reduced[i] = weights[i];
    reduce(factored, factored->count, reduced);
    for (int i = 0; i < factored->count; i++)
        variance += square(reduced[i]);
    return variance;
}
