// Small linear least-squares problems, by Cholesky's factoring of the normal equations.
//
// Terms are taken in order, so the fit of the first few is to be had from the same factors, and a term
// that adds nothing to those before it is dropped.
#pragma once

enum { TERM_LIMIT = 28 };

typedef struct {
    int count;
    double matrix[TERM_LIMIT][TERM_LIMIT]; // lower triangle: sums of the terms' products, then the factor
    double right[TERM_LIMIT];              // sums of each term times the value
} LeastSquares;

// A term is dropped if what the earlier ones leave of its sum of squares is at most `negligible`. Then the
// diagonal holds the root of what was left, or 0, and right[i]² is the sum of squares that term i explains.
void least_squares_factor(LeastSquares *problem, double negligible);

// The coefficients of the best fit by the first `count` terms. Those of dropped terms are 0.
void least_squares_solve(const LeastSquares *factored, int count, double *coefficients);

// The variance of the coefficients' weighted sum, for values of unit variance.
double least_squares_variance(const LeastSquares *factored, const double *weights);
