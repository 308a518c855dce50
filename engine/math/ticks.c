#include "math/ticks.h"

#include "math/vec.h"

#include <stdio.h>

Ticks ticks_between(double low, double high, double gaps) {
    if (!(high > low) || !isfinite(high - low))
        return (Ticks){0, 1, 0};
    double step = round_step((high - low) / clamp(gaps, 1, 100));
    double first = ceil(low / step - 1e-6), last = floor(high / step + 1e-6);
    return (Ticks){first, step, (int)clamp(last - first + 1, 0, 101)};
}

double two_digits(double value) {
    double unit = pow(10, floor(log10(value)) - 1);
    return round(value / unit) * unit;
}

static Numeral print_fixed(double value, int decimals) {
    Numeral result;
    const char *sign = value * pow(10, decimals) < -0.5 ? "-" : "";
    if (fabs(value) < 1e9)
        snprintf(result.text, sizeof result.text, "%s%.*f", sign, clamp_int(decimals, 0, 15), fabs(value));
    else
        snprintf(result.text, sizeof result.text, "%s%.3g", sign, fabs(value));
    return result;
}

Numeral numeral(double value, int decimals) {
    if (!isfinite(value))
        return (Numeral){"n/a"};
    if (fabs(value) * pow(10, decimals) <= 0.5)
        return (Numeral){"0"};
    int wanted = 2 - (int)floor(log10(fabs(value) * 1.0005)); // 9.996 rounds to 10.0, not 10.00
    return print_fixed(value, clamp_int(wanted, 0, decimals));
}

Numeral typeset(Numeral plain) {
    Numeral result = plain;
    if (*plain.text == '-')
        snprintf(result.text, sizeof result.text, "−%.40s", plain.text + 1);
    return result;
}

Numeral tick_label(Ticks ticks, int k) {
    return typeset(print_fixed(tick_value(ticks, k), (int)max(-floor(log10(fabs(ticks.step)) + 1e-9), 0)));
}
