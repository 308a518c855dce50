// Test cuts read from a table, and the power law that fits them.
#pragma once

#include "io/csv.h"
#include "metrology/fitting/power_law.h"

typedef struct {
    double factors[FACTOR_COUNT]; // NaN where the table has no such column
    double ra_um;
    long line;
} TestCut;

typedef struct {
    ARRAY(TestCut) cuts; // at least two
    bool feed_per_minute;
} TestCuts;

// Free `cuts` even on failure.
bool test_cuts_from_table(Task *task, const Csv *csv, TestCuts *cuts);

typedef enum {
    EXPONENT_FITTED,
    EXPONENT_NOT_GIVEN, // the table has no such column
    EXPONENT_CONSTANT,  // the factor does not vary
    EXPONENT_TIED,      // it varies only together with others
} ExponentStatus;

// An exponent that is not fitted is 0 in the law, which then holds at the mean of that factor. The errors
// are those of this law, as it would be used. They are NaN where the cuts are too few.
typedef struct {
    PowerLaw law;
    ExponentStatus status[FACTOR_COUNT];
    double log_c_error, exponent_errors[FACTOR_COUNT]; // standard errors
    double r2;                                         // of the logarithms
    double left_out_percent; // root-mean-square error in Ra of a cut left out of the fit
} PowerFit;

// By least squares on logarithms.
PowerFit power_law_fit(const TestCuts *cuts);
