#include "nc/decimal.h"

#include <assert.h>
#include <math.h>
#include <string.h>

int64_t decimal_units(double value, int decimals) {
    static const double scales[] = {1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8};
    assert(decimals >= 0 && decimals <= 8);
    return llround(value * scales[decimals]);
}

size_t decimal_format(char text[DECIMAL_SIZE], int64_t units, int decimals) {
    char digits[DECIMAL_SIZE], *end = digits + DECIMAL_SIZE, *at = end;
    uint64_t left = units < 0 ? 0 - (uint64_t)units : (uint64_t)units;
    for (int place = 0; place <= decimals || left > 0; place++, left /= 10) {
        if (place == decimals && decimals > 0)
            *--at = '.';
        if (left % 10 != 0 || place >= decimals || at < end)
            *--at = (char)('0' + left % 10);
    }
    if (units < 0)
        *--at = '-';
    memcpy(text, at, (size_t)(end - at));
    text[end - at] = '\0';
    return (size_t)(end - at);
}

size_t decimal_format_bare(char text[DECIMAL_SIZE], int64_t units, int decimals) {
    size_t length = decimal_format(text, units, decimals);
    length -= text[length - 1] == '.';
    text[length] = '\0';
    return length;
}
