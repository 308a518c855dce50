// Writing HTML in which users' text stays text.
#pragma once

#include "base/text.h"

// Safe in an element and in a quoted attribute.
void html_text(Text *html, const char *string);

// <tag>string</tag>. `tag` may go on with attributes.
void html_element(Text *html, const char *tag, const char *string);
// The same for a Text, which it frees.
void html_built(Text *html, const char *tag, Text *text);

void html_base64(Text *html, const void *bytes, size_t count);
