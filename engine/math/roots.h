// Finding a root between two ends of opposite sign, by false position with the Anderson-Bjorck
// correction. The caller evaluates: `t = bracket_guess(&b); bracket_narrow(&b, t, f(t));`.
#pragma once

#include <math.h>
#include <stdbool.h>

typedef struct {
    double far, far_value;   // the end that was kept
    double near, near_value; // the latest guess
} Bracket;

static inline double bracket_guess(const Bracket *b) {
    return b->near - b->near_value * (b->near - b->far) / (b->near_value - b->far_value);
}

static inline void bracket_narrow(Bracket *b, double t, double value) {
    if ((value < 0) != (b->near_value < 0)) {
        b->far = b->near;
        b->far_value = b->near_value;
    } else {
        // The far end stays, so its value is scaled down to draw the next guess toward it. A factor that is
        // tiny or negative would fling the guess at that end, and a half is used instead.
        double shrink = 1 - value / b->near_value;
        b->far_value *= shrink > 0.01 ? shrink : 0.5;
    }
    b->near = t;
    b->near_value = value;
}

static inline double bracket_width(const Bracket *b) {
    return fabs(b->near - b->far);
}
