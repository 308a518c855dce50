#include "nc/rewrite/source.h"

#include "nc/reader.h"

#include <string.h>

// UTF-16 and UTF-32 show in the zero bytes of the first letters, with or without a byte-order mark.
static void find_width(Source *source) {
    const char *c = source->bytes.chars;
    size_t length = source->bytes.length;
    source->width = 1;
    if (length >= 8 && !c[5] && !c[6] && (!c[4] != !c[7]))
        source->width = 4;
    else if (length >= 4 && (!c[2] != !c[3]))
        source->width = 2;
    source->low_byte = source->width > 1 && !c[source->width] ? source->width - 1 : 0;
}

bool source_open(Source *source, Text *bytes) {
    *source = (Source){.bytes = *bytes};
    *bytes = (Text){0};
    find_width(source);
    source->count = source->bytes.length / source->width;
    source->chars = calloc(source->count + 3, 1);
    for (size_t i = 0; source->chars && i < source->count; i++) {
        const char *unit = source->bytes.chars + i * source->width;
        source->chars[i] = unit[source->low_byte];
        for (size_t k = 0; k < source->width; k++)
            if (k != source->low_byte && unit[k])
                source->chars[i] = '\xFF';
    }
    return source->chars != NULL;
}

void source_free(Source *source) {
    text_free(&source->bytes);
    free(source->chars);
}

size_t source_start(const Source *source) {
    if (source->width > 1)
        return source->chars[0] == '\xFF';
    return strncmp(source->chars, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
}

static void note_code(SourceLine *line, char letter, double code) {
    line->sets_frame |= letter == 'G' && code > 3;
    if (letter == 'G' && !IS_ONE_OF(code, 0, 1, 2, 3, 17, 18, 19, 90, 91)) {
        line->sets_modes = true;
        line->may_use_rates |= !IS_ONE_OF(code, 4, 28, 30, 49, 53, 61, 64);
    } else if (letter == 'M') {
        line->may_use_rates |= !IS_ONE_OF(code, 0, 1, 2, 5, 7, 8, 9, 30);
        line->starts_spindle |= code == 3 || code == 4 || code == 13 || code == 14;
        line->stops_spindle |= code == 5 || code == 6 || code == 19;
        line->ends_program |= code == 2 || code == 30;
    }
}

// NULL if it is no plain word.
static const char *scan_word(const Source *source, const char *at, SourceLine *line) {
    char letter = upper(*at);
    const char *number = skip_blanks(at + 1);
    double value = 0;
    const char *end = letter != 'O' ? scan_plain_word(at, &value) : NULL;
    if (!end)
        return NULL;
    line->letters |= word_bit(letter);
    line->words_end = (size_t)(end - source->chars);
    line->words[letter - 'A'] = (SourceWord){(size_t)(number - source->chars), line->words_end, value};
    note_code(line, letter, value);
    return end;
}

void source_scan(const Source *source, size_t start, SourceLine *line) {
    const char *at = source->chars + start, *end = at + strcspn(at, "\r\n");
    *line = (SourceLine){.start = start, .end = (size_t)(end - source->chars), .next = source->count};
    if (*end)
        line->next = line->end + (strncmp(end, "\r\r\n", 3) == 0 ? 3 : strncmp(end, "\r\n", 2) == 0 ? 2 : 1);
    while (at && at < end && *at != ';') {
        bool blank = *at == ' ' || *at == '\t';
        line->spaced |= blank;
        at = blank ? at + 1 : *at == '(' ? comment_close(at) + 1 : scan_word(source, at, line);
    }
    line->has_other_text = !at;
}

void source_copy(const Source *source, size_t from, size_t to, Text *out) {
    size_t end = to == source->count ? source->bytes.length : to * source->width;
    if (to > from)
        text_add_bytes(out, source->bytes.chars + from * source->width, end - from * source->width);
}

void source_add(const Source *source, const char *ascii, Text *out) {
    for (; *ascii; ascii++) {
        char unit[4] = {0};
        unit[source->low_byte] = *ascii;
        text_add_bytes(out, unit, source->width);
    }
}
