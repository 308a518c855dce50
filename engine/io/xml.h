// XML that is streamed out of a zip archive into Expat, so that no document is ever held whole.
//
// Time and memory stay in proportion to the archive's own size. So it refuses XML that unpacks to far more
// than real data does, deep nesting, huge tags, and declarations, which could define entities that expand.
#pragma once

#include "io/zip.h"

#include <expat.h>

enum { XML_DEPTH_LIMIT = 100 };

// Each returns false to stop, and leaves the cause in the task.
typedef bool XmlEnter(void *user, const char *name, const char **attributes);
typedef bool XmlLeave(void *user, const char *name, const char *text); // trimmed, and cut short if long

// Fill in the first five members. It may read several entries in turn.
typedef struct {
    ZipReader *zip;
    const char *stage; // for progress
    XmlEnter *enter;   // may be NULL
    XmlLeave *leave;   // may be NULL
    void *user;
    XML_Parser parser;
    long line;                           // where the XML is broken
    const char *syntax_error;            // how it is broken
    int depth;                           // of the element in hand; 1 for the outermost
    char names[XML_DEPTH_LIMIT + 1][32]; // by depth, without prefixes
    char text[1024];
    size_t text_length, done, unparsed; // in bytes
    bool stopped;
} XmlReader;

// Reads the archive's current entry. XML that is not well formed is left for the caller to refuse in its
// format's own words: then `syntax_error` and `line` are set, and the task has not failed.
bool xml_read(XmlReader *xml);

// For the handlers: the line of the element in hand.
long xml_line(const XmlReader *xml);

// The value of the attribute of this name, whatever its prefix. NULL if there is none.
const char *xml_attribute(const char **attributes, const char *name);
