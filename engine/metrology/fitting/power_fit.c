// Fits the power law to test cuts, and finds which exponents they can determine.
#include "math/least_squares.h"
#include "metrology/fitting/test_cuts.h"
#include "metrology/tolerances.h"

#include <assert.h>

// The constant, and the factors' logarithms about their means, in some order.
typedef struct {
    const TestCuts *cuts;
    double means[FACTOR_COUNT];
    Factor order[FACTOR_COUNT];
} DesignMatrix;

enum { TERMS = 1 + FACTOR_COUNT };

static void terms_of(const DesignMatrix *design, const TestCut *cut, double *terms) {
    terms[0] = 1;
    for (int i = 0; i < FACTOR_COUNT; i++) {
        double value = cut->factors[design->order[i]];
        terms[1 + i] = isnan(value) ? 0 : log(value) - design->means[design->order[i]];
    }
}

static void add_cut(LeastSquares *problem, const DesignMatrix *design, const TestCut *cut, double weight) {
    double terms[TERMS];
    terms_of(design, cut, terms);
    for (int i = 0; i < TERMS; i++) {
        problem->right[i] += weight * terms[i] * log(cut->ra_um);
        for (int k = 0; k <= i; k++)
            problem->matrix[i][k] += weight * terms[i] * terms[k];
    }
}

static LeastSquares sums_of(const DesignMatrix *design) {
    LeastSquares problem = {.count = TERMS};
    for (size_t i = 0; i < design->cuts->cuts.count; i++)
        add_cut(&problem, design, &design->cuts->cuts.items[i], 1);
    return problem;
}

static LeastSquares factored(LeastSquares problem) {
    least_squares_factor(&problem, problem.matrix[0][0] * square(FIT_LEAST_VARIATION));
    return problem;
}

static ExponentStatus status_of(DesignMatrix design, Factor factor) {
    for (int i = 0; i < FACTOR_COUNT; i++)
        design.order[i] = (factor + 1 + (unsigned)i) % FACTOR_COUNT;
    LeastSquares sums = sums_of(&design);
    if (isnan(design.means[factor]))
        return EXPONENT_NOT_GIVEN;
    if (sums.matrix[FACTOR_COUNT][FACTOR_COUNT] <= sums.matrix[0][0] * square(FIT_LEAST_VARIATION))
        return EXPONENT_CONSTANT;
    return factored(sums).matrix[FACTOR_COUNT][FACTOR_COUNT] > 0 ? EXPONENT_FITTED : EXPONENT_TIED;
}

// Tied factors stay in the regression, so that their joint effect does not bend the other exponents.
static DesignMatrix design_for(const TestCuts *cuts, PowerFit *fit) {
    DesignMatrix design = {.cuts = cuts};
    for (Factor factor = 0; factor < FACTOR_COUNT; factor++)
        for (size_t i = 0; i < cuts->cuts.count; i++) {
            double value = cuts->cuts.items[i].factors[factor], *range = fit->law.ranges[factor];
            design.means[factor] += log(value) / (double)cuts->cuts.count;
            range[0] = fmin(range[0], value);
            range[1] = fmax(range[1], value);
        }
    for (Factor factor = 0; factor < FACTOR_COUNT; factor++)
        fit->status[factor] = status_of(design, factor);
    int first = 0, last = FACTOR_COUNT;
    for (Factor factor = 0; factor < FACTOR_COUNT; factor++)
        design.order[fit->status[factor] == EXPONENT_FITTED ? --last : first++] = factor;
    return design;
}

static int rank_of(const LeastSquares *solved) {
    int rank = 0;
    for (int i = 0; i < TERMS; i++)
        rank += solved->matrix[i][i] > 0;
    return rank;
}

// ln(predicted / measured), by every term, or only by those that the law keeps.
static double log_error(const DesignMatrix *design, const PowerFit *fit, const LeastSquares *solved,
                        const TestCut *cut, bool every_term) {
    double terms[TERMS], coefficients[TERMS];
    terms_of(design, cut, terms);
    least_squares_solve(solved, TERMS, coefficients);
    double error = coefficients[0] - log(cut->ra_um);
    for (int i = 0; i < FACTOR_COUNT; i++)
        if (every_term || fit->status[design->order[i]] == EXPONENT_FITTED)
            error += coefficients[1 + i] * terms[1 + i];
    return error;
}

// Returns the variance of the logarithms about the whole regression.
static double score(const DesignMatrix *design, const LeastSquares *sums, const LeastSquares *solved,
                    PowerFit *fit) {
    double count = sums->matrix[0][0], total = 0, unexplained = 0, scatter = 0, left_out = 0;
    for (size_t i = 0; i < design->cuts->cuts.count; i++) {
        const TestCut *cut = &design->cuts->cuts.items[i];
        LeastSquares others = *sums;
        add_cut(&others, design, cut, -1);
        // Leaving a cut out takes variation with it, so a tenth as much will do.
        least_squares_factor(&others, 1e-2 * square(FIT_LEAST_VARIATION) * count);
        bool predictable = rank_of(&others) >= rank_of(solved);
        total += square(log(cut->ra_um) - sums->right[0] / count);
        unexplained += square(log_error(design, fit, solved, cut, false));
        scatter += square(log_error(design, fit, solved, cut, true));
        left_out += predictable ? square(expm1(log_error(design, fit, &others, cut, false))) : NAN;
    }
    fit->r2 = total > FIT_NO_SPREAD ? 1 - unexplained / total : NAN;
    fit->left_out_percent = 100 * sqrt(left_out / count);
    return count > rank_of(solved) ? scatter / (count - rank_of(solved)) : NAN;
}

PowerFit power_law_fit(const TestCuts *cuts) {
    assert(cuts->cuts.count >= 2);
    PowerFit fit = {.law = power_law_defaults, .exponent_errors = {NAN, NAN, NAN}};
    fit.law.feed_per_minute = cuts->feed_per_minute;
    DesignMatrix design = design_for(cuts, &fit);
    LeastSquares sums = sums_of(&design), solved = factored(sums);
    double coefficients[TERMS], variance = score(&design, &sums, &solved, &fit);
    least_squares_solve(&solved, TERMS, coefficients);
    double log_c = coefficients[0], in_log_c[TERMS] = {1};
    for (int i = 0; i < FACTOR_COUNT; i++) {
        Factor factor = design.order[i];
        if (fit.status[factor] != EXPONENT_FITTED)
            continue;
        double alone[TERMS] = {0};
        alone[1 + i] = 1;
        in_log_c[1 + i] = -design.means[factor];
        log_c -= coefficients[1 + i] * design.means[factor];
        fit.law.exponents[factor] = coefficients[1 + i];
        fit.exponent_errors[factor] = sqrt(variance * least_squares_variance(&solved, alone));
    }
    fit.law.c = exp(log_c);
    fit.log_c_error = sqrt(variance * least_squares_variance(&solved, in_log_c));
    return fit;
}
