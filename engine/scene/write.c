// A tree as YAML: a line for each section, tool and operation.
#include "scene/tree.h"

#include <assert.h>
#include <ctype.h>
#include <string.h>
#include <strings.h>

typedef struct {
    const char *folder; // as the caller gave it
    char *real_folder;  // NULL if it does not exist yet
    double unit;
    Text *yaml;
} YamlWriter;

static bool needs_quotes(const char *text) {
    for (const char *c = text; *c; c++)
        if (!isalnum((unsigned char)*c) && !strchr("._-+/", *c))
            return true;
    return !text[strspn(text, "-.")] || strcasecmp(text, "null") == 0;
}

// YAML takes some characters beyond ASCII for line ends, and forbids others.
static size_t write_character(Text *yaml, const char *at) {
    size_t length = text_character_length(at);
    unsigned code = text_character(at, length);
    if (length == 0 || code < ' ' || code == '"' || code == '\\' || (code >= 0x7F && code <= 0xA0) ||
        code == 0x2028 || code == 0x2029 || code == 0xFEFF || code == 0xFFFE || code == 0xFFFF)
        text_addf(yaml, "\\u%04X", code);
    else
        text_add_bytes(yaml, at, length);
    return length ? length : 1;
}

static void write_text(Text *yaml, const char *text) {
    if (!needs_quotes(text)) {
        text_add(yaml, text);
        return;
    }
    text_add(yaml, "\"");
    while (*text)
        text += write_character(yaml, text);
    text_add(yaml, "\"");
}

// Both paths are absolute and free of links. One that shares only the root stays absolute.
static void add_relative(Text *relative, const char *folder, const char *file) {
    assert(*folder == '/' && *file == '/');
    size_t shared = 0;
    for (size_t i = 0; file[i] && (i == 0 || folder[i - 1] == file[i - 1]); i++)
        if (file[i] == '/' && (folder[i] == '/' || !folder[i]))
            shared = i;
    for (const char *c = folder + shared; shared && *c; c++)
        if (*c == '/')
            text_add(relative, "../");
    text_add(relative, shared ? file + shared + 1 : file);
}

static void write_path(const YamlWriter *writer, const char *path) {
    char *real = realpath(path, NULL);
    Text relative = {0};
    if (real && writer->real_folder)
        add_relative(&relative, writer->real_folder, real);
    else
        text_add(&relative, real ? real : path);
    if (relative.failed)
        writer->yaml->failed = true;
    else
        write_text(writer->yaml, relative.chars);
    text_free(&relative);
    free(real);
}

static void write_value(const YamlWriter *writer, const Node *node);

static void write_entry(const YamlWriter *writer, const Node *node) {
    if (node->key) {
        write_text(writer->yaml, node->key);
        text_add(writer->yaml, ": ");
    }
    write_value(writer, node);
}

static void write_value(const YamlWriter *writer, const Node *node) {
    Text *yaml = writer->yaml;
    double mm = 0;
    if (node->kind == NODE_LIST || node->kind == NODE_MAP) {
        text_add(yaml, node->kind == NODE_LIST ? "[" : "{");
        for (const Node *child = node->first; child; child = child->next) {
            write_entry(writer, child);
            text_add(yaml, child->next ? ", " : "");
        }
        text_add(yaml, node->kind == NODE_LIST ? "]" : "}");
    } else if (node->kind == NODE_EMPTY) {
        text_add(yaml, "null");
    } else if (node->path && writer->folder) {
        write_path(writer, node->path);
    } else if (node->metric && writer->unit != 1 && parse_number(node->text, &mm)) {
        text_addf(yaml, "%.15g", mm / writer->unit);
    } else {
        write_text(yaml, node->text);
    }
}

static void write_section(const YamlWriter *writer, const Node *section) {
    if (section->first && section->first->kind == NODE_MAP) {
        write_text(writer->yaml, section->key);
        text_add(writer->yaml, ":");
        for (const Node *child = section->first; child; child = child->next) {
            text_add(writer->yaml, child->key ? "\n  " : "\n  - ");
            write_entry(writer, child);
        }
    } else {
        write_entry(writer, section);
    }
    text_add(writer->yaml, "\n");
}

void tree_write(const Tree *tree, const char *folder, double unit, Text *yaml) {
    YamlWriter writer = {folder, folder ? realpath(*folder ? folder : ".", NULL) : NULL, unit, yaml};
    text_add(yaml, "");
    for (const Node *section = tree->root->first; section; section = section->next)
        write_section(&writer, section);
    free(writer.real_folder);
}
