#include "io/xml.h"

#include <string.h>

// Meshes and heights pack to about a tenth of their size as XML, and a run of one element to a thousandth.
// So an archive may hold FREE_SIZE bytes of XML, and MOST_EXPANSION more for each of its own bytes.
enum { FREE_SIZE = 32 << 20, MOST_EXPANSION = 100 };

// Expat keeps a tag or comment whole until it ends, and may scan it again with each piece that is added.
enum { TOKEN_LIMIT = 2 << 20 };

long xml_line(const XmlReader *xml) {
    return (long)XML_GetCurrentLineNumber(xml->parser);
}

static const char *without_prefix(const char *name) {
    const char *colon = strchr(name, ':');
    return colon ? colon + 1 : name;
}

const char *xml_attribute(const char **attributes, const char *name) {
    while (*attributes && strcmp(without_prefix(*attributes), name) != 0)
        attributes += 2;
    return *attributes ? attributes[1] : NULL;
}

static bool fail_limit(const XmlReader *xml, const char *fault) {
    return fail_input(xml->zip->task, xml->zip->where, "line %ld of %.80s %s; export the file again",
                      xml_line(xml), xml->zip->name, fault);
}

// Ends an event. Expat may report a few more after it is told to stop.
static void go_on_if(XmlReader *xml, bool ok) {
    xml->unparsed = xml->text_length = 0;
    xml->stopped |= !ok;
    if (!ok)
        XML_StopParser(xml->parser, XML_FALSE);
}

static void on_start(void *user, const char *name, const char **attributes) {
    XmlReader *xml = user;
    bool ok = !xml->stopped &&
              (xml->depth < XML_DEPTH_LIMIT || fail_limit(xml, "passes the limit of 100 nested elements"));
    if (ok) // the last byte of each name stays 0
        strncpy(xml->names[++xml->depth], without_prefix(name), sizeof *xml->names - 1);
    go_on_if(xml, ok && (!xml->enter || xml->enter(xml->user, name, attributes)));
}

static void on_end(void *user, const char *name) {
    XmlReader *xml = user;
    xml->text[xml->text_length] = '\0';
    go_on_if(xml, !xml->stopped && (!xml->leave || xml->leave(xml->user, name, trimmed(xml->text))));
    xml->depth--;
}

static void on_text(void *user, const char *chars, int length) {
    XmlReader *xml = user;
    xml->unparsed = 0;
    for (int i = 0; i < length && xml->text_length + 1 < sizeof xml->text; i++)
        if (xml->text_length > 0 || (unsigned char)chars[i] > ' ')
            xml->text[xml->text_length++] = chars[i];
}

static void on_doctype(void *user, const char *name, const char *system, const char *public, int declares) {
    (void)name, (void)system, (void)public;
    go_on_if(user, !declares || fail_limit(user, "declares a document type of its own, which is not read"));
}

// A count of 0 ends the document.
static bool parse_piece(void *user, const char *bytes, size_t count) {
    XmlReader *xml = user;
    if (xml->syntax_error) // read on, since a wrong checksum would be the better explanation
        return true;
    xml->done += count;
    xml->unparsed += count;
    if (XML_Parse(xml->parser, bytes, (int)count, count == 0) != XML_STATUS_OK) {
        xml->line = xml_line(xml);
        xml->syntax_error = XML_ErrorString(XML_GetErrorCode(xml->parser));
        return !xml->stopped;
    }
    return (xml->unparsed <= TOKEN_LIMIT ||
            fail_limit(xml, "has a tag or comment over the limit of 2 MiB")) &&
           task_progress(xml->zip->task, xml->stage, (double)xml->done / (double)(xml->zip->size + 1));
}

bool xml_read(XmlReader *xml) {
    ZipReader *zip = xml->zip;
    if (zip->size > FREE_SIZE + MOST_EXPANSION * zip->packed_size - zip->xml_size)
        return fail_input(zip->task, zip->where,
                          "%.80s unpacks to more than the limit of %d times the archive's size, as real data "
                          "does not; export the file again, or pack it without compression",
                          zip->name, MOST_EXPANSION);
    zip->xml_size += zip->size;
    *xml = (XmlReader){zip, xml->stage, xml->enter, xml->leave, xml->user, .parser = XML_ParserCreate(NULL)};
    if (!xml->parser)
        return fail_memory(zip->task);
    XML_SetUserData(xml->parser, xml);
    XML_SetElementHandler(xml->parser, on_start, on_end);
    XML_SetCharacterDataHandler(xml->parser, on_text);
    XML_SetStartDoctypeDeclHandler(xml->parser, on_doctype);
    bool ok = zip_read(zip, parse_piece, xml) && parse_piece(xml, "", 0) && !xml->syntax_error;
    XML_ParserFree(xml->parser);
    return ok;
}
