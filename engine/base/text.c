#include "base/text.h"

#include <ctype.h>
#include <locale.h>
#include <math.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

static bool make_room(Text *text, size_t extra) {
    size_t wanted = text->length + extra + 1;
    if (!text->failed && wanted > text->capacity)
        text->failed = !array_grow(&text->chars, &text->capacity, wanted, 1);
    return !text->failed;
}

void text_add_bytes(Text *text, const void *bytes, size_t count) {
    if (!make_room(text, count))
        return;
    if (count)
        memcpy(text->chars + text->length, bytes, count);
    text->length += count;
    text->chars[text->length] = '\0';
}

void text_add(Text *text, const char *string) {
    text_add_bytes(text, string, strlen(string));
}

void text_addf(Text *text, const char *format, ...) {
    for (size_t room = 128; make_room(text, room);) {
        va_list arguments;
        va_start(arguments, format);
        int length = vsnprintf(text->chars + text->length, room + 1, format, arguments);
        va_end(arguments);
        text->failed = length < 0;
        if (length >= 0 && (size_t)length <= room) {
            text->length += (size_t)length;
            return;
        }
        room = (size_t)length;
    }
}

ShortText textf(const char *format, ...) {
    ShortText result;
    print_arguments(result.text, format);
    return result;
}

void text_free(Text *text) {
    free(text->chars);
    *text = (Text){0};
}

unsigned text_character(const char *at, size_t length) {
    unsigned code = (unsigned char)*at & (length > 1 ? 0x7FU >> length : 0xFFU);
    for (size_t i = 1; i < length; i++)
        code = code << 6 | ((unsigned char)at[i] & 0x3FU);
    return code;
}

size_t text_character_length(const char *at) {
    const unsigned char *bytes = (const unsigned char *)at;
    if (bytes[0] < 0x80)
        return 1;
    if (bytes[0] < 0xC2 || bytes[0] > 0xF4)
        return 0;
    size_t length = bytes[0] < 0xE0 ? 2 : bytes[0] < 0xF0 ? 3 : 4;
    for (size_t i = 1; i < length; i++)
        if ((bytes[i] & 0xC0) != 0x80)
            return 0;
    unsigned code = text_character(at, length);
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    bool surrogate = code >= 0xD800 && code < 0xE000;
    return code >= least[length] && code <= 0x10FFFF && !surrogate ? length : 0;
}

void text_make_printable(char *string) {
    while (*string) {
        size_t length = text_character_length(string);
        if (length == 0 || (unsigned char)*string < ' ' || *string == 0x7F)
            *string++ = '?';
        else
            string += length;
    }
}

// The C library's correctly rounded conversion, for the numbers that the short cut cannot serve.
static double convert_slowly(const char *start, const char *end) {
    char *copy = strndup(start, (size_t)(end - start));
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    double value = copy && plain ? strtod_l(copy, NULL, plain) : NAN;
    if (plain)
        freelocale(plain);
    free(copy);
    return value;
}

static const char *scan_exponent(const char *at, long *exponent) {
    if (*at != 'e' && *at != 'E')
        return at;
    const char *digit = at + 1 + (at[1] == '-' || at[1] == '+');
    if (!is_digit(*digit))
        return at;
    long size = 0;
    for (; is_digit(*digit); digit++)
        size = size < 100000 ? size * 10 + (*digit - '0') : size;
    *exponent += at[1] == '-' ? -size : size;
    return digit;
}

static const char *scan(const char *start, bool with_exponent, double *value) {
    static const double tens[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
                                  1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    const char *at = start + (*start == '-' || *start == '+');
    uint64_t mantissa = 0;
    long digits = 0, exponent = 0;
    for (; is_digit(*at); at++, digits++)
        mantissa = mantissa * 10 + (uint64_t)(*at - '0');
    if (*at == '.')
        for (at++; is_digit(*at); at++, digits++, exponent--)
            mantissa = mantissa * 10 + (uint64_t)(*at - '0');
    if (digits == 0)
        return NULL;
    if (with_exponent)
        at = scan_exponent(at, &exponent);
    // Both the mantissa and the power of ten are exact doubles, so one operation rounds correctly.
    if (digits <= 15 && labs(exponent) <= 22) {
        double size = exponent < 0 ? (double)mantissa / tens[-exponent] : (double)mantissa * tens[exponent];
        *value = *start == '-' ? -size : size;
        return at;
    }
    *value = convert_slowly(start, at);
    return isfinite(*value) ? at : NULL;
}

const char *scan_number(const char *at, double *value) {
    return scan(at, true, value);
}

const char *scan_plain_number(const char *at, double *value) {
    return scan(at, false, value);
}

bool parse_number(const char *string, double *value) {
    const char *end = scan_number(string + strspn(string, " \t"), value);
    return end && end[strspn(end, " \t")] == '\0';
}

int edit_distance(const char *a, const char *b) {
    enum { LONGEST = 63 };
    int row[LONGEST + 1];
    int width = (int)strnlen(b, LONGEST), height = (int)strnlen(a, LONGEST);
    for (int j = 0; j <= LONGEST; j++)
        row[j] = j;
    for (int i = 0; i < height; i++) {
        int diagonal = row[0]++;
        for (int j = 0; j < width; j++) {
            int replace = diagonal + (tolower((unsigned char)a[i]) != tolower((unsigned char)b[j]));
            diagonal = row[j + 1];
            int insert = (row[j] < diagonal ? row[j] : diagonal) + 1;
            row[j + 1] = replace < insert ? replace : insert;
        }
    }
    return row[width];
}

const char *file_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

bool is_among(const char *word, const char *list) {
    size_t length = strlen(word);
    for (const char *at = list; length && (at = strstr(at, word)); at++)
        if ((at == list || at[-1] == ' ') && (at[length] == ' ' || !at[length]))
            return true;
    return false;
}

char *trimmed(char *string) {
    static const char spaces[] = " \t\r\n";
    string += strspn(string, spaces);
    for (size_t length = strlen(string); length > 0 && strchr(spaces, string[length - 1]);)
        string[--length] = '\0';
    return string;
}

int word_index(const char *const *words, const char *word) {
    int index = 0;
    while (words[index] && strcasecmp(words[index], word) != 0)
        index++;
    return index;
}
