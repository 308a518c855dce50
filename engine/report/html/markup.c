#include "report/html/markup.h"

#include <stdint.h>
#include <string.h>

void html_text(Text *html, const char *string) {
    while (*string) {
        size_t length = text_character_length(string);
        if (strchr("<>&\"'", *string))
            text_addf(html, "&#%d;", *string);
        else if (length == 0 || ((unsigned char)*string < ' ' && *string != '\n' && *string != '\t'))
            text_add(html, "?");
        else
            text_add_bytes(html, string, length);
        string += length ? length : 1;
    }
}

void html_element(Text *html, const char *tag, const char *string) {
    text_addf(html, "<%s>", tag);
    html_text(html, string);
    text_addf(html, "</%.*s>", (int)strcspn(tag, " "), tag);
}

void html_built(Text *html, const char *tag, Text *text) {
    html_element(html, tag, text->length ? text->chars : "");
    html->failed |= text->failed;
    text_free(text);
}

void html_base64(Text *html, const void *bytes, size_t count) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    const uint8_t *from = bytes;
    char chunk[4096];
    size_t length = 0;
    for (size_t i = 0; i < count; i += 3) {
        size_t left = count - i;
        uint32_t bits =
            (uint32_t)from[i] << 16 | (left > 1 ? from[i + 1] << 8 : 0) | (left > 2 ? from[i + 2] : 0);
        chunk[length++] = digits[bits >> 18];
        chunk[length++] = digits[bits >> 12 & 63];
        chunk[length++] = left > 1 ? digits[bits >> 6 & 63] : '=';
        chunk[length++] = left > 2 ? digits[bits & 63] : '=';
        if (length == sizeof chunk || left <= 3) {
            text_add_bytes(html, chunk, length);
            length = 0;
        }
    }
}
