// YAML into a tree, from libyaml's events. Aliases are expanded, and `<<` merges a map into another.
#include "scene/tree.h"

#include "io/input.h"
#include "math/vec.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <yaml.h>

enum {
    MOST_BYTES = 16 << 20,
    MOST_DEPTH = 32,
    MOST_KEYS = 1000, // in one map
    MOST_ANCHORS = 1000,
    MOST_NODES = 1000000,
    LONGEST_SCALAR = 4096,
};

typedef struct {
    const char *name;
    const Node *node;
} YamlAnchor;

typedef struct {
    Task *task;
    Tree *tree;
    const char *text;
    Where origin; // its line is 0 for an option's value
    yaml_parser_t yaml;
    yaml_event_t event;
    ARRAY(YamlAnchor) anchors;
} YamlParser;

static Where place_of(const YamlParser *parser, yaml_mark_t mark) {
    return (Where){parser->origin.file, parser->origin.line ? (long)mark.line + 1 : 0};
}

static Where here(const YamlParser *parser) {
    return place_of(parser, parser->event.start_mark);
}

static long line_at(const char *text, size_t offset) {
    long line = 1;
    for (size_t i = 0; i < offset && text[i]; i++)
        line += text[i] == '\n';
    return line;
}

static bool is_indented_by_tab(const char *text, size_t line) {
    for (; line > 0 && *text; text++)
        line -= *text == '\n';
    return text[strspn(text, " ")] == '\t';
}

static bool fail_syntax(YamlParser *parser) {
    const yaml_parser_t *yaml = &parser->yaml;
    if (yaml->error == YAML_MEMORY_ERROR || !yaml->problem)
        return fail_memory(parser->task);
    Where where = place_of(parser, yaml->problem_mark);
    if (yaml->error == YAML_READER_ERROR && where.line)
        where.line = line_at(parser->text, yaml->problem_offset);
    const char *remedy = "check the indentation, the brackets and the quotes";
    if (yaml->error == YAML_READER_ERROR)
        remedy = "save the scene as plain text";
    else if (is_indented_by_tab(parser->text, yaml->problem_mark.line))
        remedy = "indent with spaces, since YAML forbids tabs";
    else if (strstr(parser->text, "```"))
        remedy = "remove the lines of ``` that were pasted with it";
    else if (strstr(parser->text, "\xC2\xA0"))
        remedy = "the text holds no-break spaces, as if pasted from a web page, so retype its spaces";
    else if (strstr(yaml->problem, "escape") || strstr(yaml->problem, "hexdecimal"))
        remedy = "write file names with / or in single quotes";
    if (yaml->context && where.line && yaml->context_mark.line != yaml->problem_mark.line)
        return fail_input(parser->task, where, "this is not valid YAML (%s, %s from line %zu); %s",
                          yaml->problem, yaml->context, yaml->context_mark.line + 1, remedy);
    return fail_input(parser->task, where, "this is not valid YAML (%s); %s", yaml->problem, remedy);
}

static bool advance(YamlParser *parser) {
    yaml_event_delete(&parser->event);
    return yaml_parser_parse(&parser->yaml, &parser->event) || fail_syntax(parser);
}

static bool read_node(YamlParser *parser, int depth, Node **node);

static bool read_scalar(YamlParser *parser, Node **node) {
    const char *text = (const char *)parser->event.data.scalar.value;
    if (parser->event.data.scalar.length > LONGEST_SCALAR || strlen(text) != parser->event.data.scalar.length)
        return fail_input(
            parser->task, here(parser),
            "this text is over %d characters long, or holds a NUL; check that the file is a scene",
            LONGEST_SCALAR);
    *node = tree_scalar(parser->tree, text, here(parser));
    bool is_null = !*text || strcmp(text, "~") == 0 || strcasecmp(text, "null") == 0;
    if (*node && parser->event.data.scalar.style == YAML_PLAIN_SCALAR_STYLE && is_null)
        (*node)->kind = NODE_EMPTY;
    return true;
}

static int depth_of(const Node *node) {
    int deepest = 0;
    for (const Node *child = node->first; child; child = child->next)
        deepest = max_int(deepest, depth_of(child) + 1);
    return deepest;
}

static bool check_depth(YamlParser *parser, int depth) {
    return depth <= MOST_DEPTH ||
           fail_input(parser->task, here(parser),
                      "values are nested more than %d deep; check the brackets and the indentation",
                      MOST_DEPTH);
}

static bool read_alias(YamlParser *parser, int depth, Node **node) {
    const char *name = (const char *)parser->event.data.alias.anchor;
    for (size_t i = parser->anchors.count; i-- > 0;) {
        const YamlAnchor *anchor = &parser->anchors.items[i];
        if (strcmp(anchor->name, name) == 0) {
            *node = tree_duplicate(parser->tree, anchor->node);
            return check_depth(parser, depth + depth_of(anchor->node));
        }
    }
    return fail_input(parser->task, here(parser),
                      "the alias *%s has no complete anchor before it; write &%s first, or quote the text",
                      name, name);
}

static bool read_list(YamlParser *parser, int depth, Node *list) {
    while (advance(parser)) {
        if (parser->event.type == YAML_SEQUENCE_END_EVENT)
            return true;
        Node *item = NULL;
        if (!read_node(parser, depth + 1, &item))
            return false;
        node_append(list, NULL, item);
    }
    return false;
}

// Inside braces, `stepover: 0,5` is a step-over of 0 and a key "5", and `cell:0.1` is one key.
static bool check_stray_key(YamlParser *parser, const Node *map, const Node *key) {
    double number = 0;
    const Node *before = map->last;
    if (isdigit((unsigned char)*key->text) && before && parse_number(before->text, &number))
        return fail_input(parser->task, key->where,
                          "the comma in %s: %s,%s ends the number; write numbers with a decimal point and no "
                          "comma, as in %s.%s",
                          before->key, before->text, key->text, before->text, key->text);
    if (strpbrk(key->text, ":="))
        return fail_input(parser->task, key->where,
                          "\"%s\" is read as one word; put a colon and a space after the key", key->text);
    return true;
}

static bool add_entry(YamlParser *parser, Node *map, const Node *key, Node *value) {
    if (key->kind == NODE_LIST || key->kind == NODE_MAP)
        return fail_input(parser->task, key->where, "a key must be a word; check the brackets");
    if (value->kind == NODE_EMPTY && !check_stray_key(parser, map, key))
        return false;
    const Node *earlier = node_find(map, key->text);
    if (earlier && earlier->where.line)
        return fail_input(parser->task, key->where, "%s is given twice, first on line %ld; keep one",
                          key->text, earlier->where.line);
    if (earlier)
        return fail_input(parser->task, key->where, "%s is given twice; keep one", key->text);
    if (map->count == MOST_KEYS)
        return fail_input(parser->task, key->where, "there are more than %d keys here; split the job",
                          MOST_KEYS);
    value->where = key->where;
    node_append(map, key->text, value);
    return true;
}

// What the map says itself outranks what it merges.
static bool merge(YamlParser *parser, Node *map, const Node *source) {
    if (source->kind != NODE_MAP && source->kind != NODE_LIST)
        return fail_input(parser->task, source->where, "<< merges only maps; follow it with an alias of one");
    for (const Node *child = source->first; child; child = child->next) {
        if (source->kind == NODE_LIST && !merge(parser, map, child))
            return false;
        if (source->kind == NODE_LIST || node_find(map, child->key))
            continue;
        Node key = {.kind = NODE_SCALAR, .where = child->where, .text = child->key};
        Node *copy = tree_duplicate(parser->tree, child);
        if (!(copy ? add_entry(parser, map, &key, copy) : fail_memory(parser->task)))
            return false;
    }
    return true;
}

static bool read_map(YamlParser *parser, int depth, Node *map) {
    while (advance(parser)) {
        if (parser->event.type == YAML_MAPPING_END_EVENT) {
            const Node *merged = node_find(map, "<<");
            node_remove(map, merged);
            return !merged || merge(parser, map, merged);
        }
        Node *key = NULL, *value = NULL;
        if (!read_node(parser, depth + 1, &key) || !advance(parser) ||
            !read_node(parser, depth + 1, &value) || !add_entry(parser, map, key, value))
            return false;
    }
    return false;
}

static const char *anchor_of(YamlParser *parser) {
    const yaml_event_t *event = &parser->event;
    const yaml_char_t *name = event->type == YAML_SCALAR_EVENT           ? event->data.scalar.anchor
                              : event->type == YAML_SEQUENCE_START_EVENT ? event->data.sequence_start.anchor
                              : event->type == YAML_MAPPING_START_EVENT  ? event->data.mapping_start.anchor
                                                                         : NULL;
    return name ? tree_format(parser->tree, "%s", (const char *)name) : NULL;
}

static bool read_content(YamlParser *parser, int depth, Node **node) {
    if (parser->event.type == YAML_SCALAR_EVENT)
        return read_scalar(parser, node);
    if (parser->event.type == YAML_ALIAS_EVENT)
        return read_alias(parser, depth, node);
    bool is_list = parser->event.type == YAML_SEQUENCE_START_EVENT;
    *node = tree_node(parser->tree, is_list ? NODE_LIST : NODE_MAP, here(parser));
    return !*node || (is_list ? read_list : read_map)(parser, depth, *node);
}

// Reads the value that starts at the present event.
static bool read_node(YamlParser *parser, int depth, Node **node) {
    const char *anchor = anchor_of(parser);
    if (!check_depth(parser, depth) || !read_content(parser, depth, node))
        return false;
    if (!*node || parser->tree->failed ||
        (anchor && !array_push(&parser->anchors, (YamlAnchor){anchor, *node})))
        return fail_memory(parser->task);
    if (parser->anchors.count > MOST_ANCHORS)
        return fail_input(parser->task, here(parser), "there are more than %d anchors; use fewer",
                          MOST_ANCHORS);
    return parser->tree->node_count <= MOST_NODES ||
           fail_input(parser->task, here(parser),
                      "with its aliases expanded the scene has more than %d values; use fewer", MOST_NODES);
}

static bool read_document(YamlParser *parser, Node **root) {
    while (parser->event.type != YAML_DOCUMENT_START_EVENT) {
        if (!advance(parser))
            return false;
        if (parser->event.type == YAML_STREAM_END_EVENT)
            return fail_input(parser->task, (Where){parser->origin.file, 0},
                              "the scene is empty; give it tools and operations");
    }
    if (!advance(parser) || !read_node(parser, 0, root))
        return false;
    while (advance(parser)) {
        if (parser->event.type == YAML_STREAM_END_EVENT)
            return true;
        if (parser->event.type == YAML_DOCUMENT_START_EVENT)
            return fail_input(parser->task, here(parser),
                              "a second YAML document starts here; keep one scene in a file");
    }
    return false;
}

Node *tree_parse_value(Task *task, Tree *tree, const char *text, Where origin) {
    YamlParser parser = {.task = task, .tree = tree, .text = text, .origin = origin};
    if (!yaml_parser_initialize(&parser.yaml)) {
        (void)fail_memory(task);
        return NULL;
    }
    yaml_parser_set_input_string(&parser.yaml, (const unsigned char *)text, strlen(text));
    Node *node = NULL;
    bool ok = read_document(&parser, &node);
    yaml_event_delete(&parser.event);
    yaml_parser_delete(&parser.yaml);
    array_free(&parser.anchors);
    return ok ? node : NULL;
}

// JSON writes a character beyond U+FFFF as two \u escapes, where YAML knows only one \U.
static void join_surrogates(char *text) {
    static const char hex[] = "0123456789abcdefABCDEF";
    char *out = text;
    for (const char *at = text; *at;) {
        bool is_pair = strncmp(at, "\\u", 2) == 0 && strspn(at + 2, hex) == 4 &&
                       strncmp(at + 6, "\\u", 2) == 0 && strspn(at + 8, hex) >= 4;
        unsigned long high = is_pair ? strtoul(at + 2, NULL, 16) : 0;
        unsigned long low = is_pair ? strtoul((char[]){at[8], at[9], at[10], at[11], '\0'}, NULL, 16) : 0;
        if (high >> 10 == 0xD800 >> 10 && low >> 10 == 0xDC00 >> 10) {
            out += snprintf(out, 12, "\\U%08lX", 0x10000 + ((high & 0x3FF) << 10) + (low & 0x3FF));
            at += 12;
            continue;
        }
        if (strncmp(at, "\\\\", 2) == 0)
            *out++ = *at++;
        *out++ = *at++;
    }
    *out = '\0';
}

static bool is_ascii(const char *text) {
    while (text && *text && isascii(*text))
        text++;
    return !text || !*text;
}

// The first with a letter beyond ASCII, or NULL.
static const Node *first_accented(const Node *node) {
    const Node *found = is_ascii(node->key) && is_ascii(node->text) ? NULL : node;
    for (const Node *child = node->first; child && !found; child = child->next)
        found = first_accented(child);
    return found;
}

static bool read_root(Task *task, Tree *tree, Text *bytes) {
    Where file = {tree->file, 0};
    if (bytes->length > MOST_BYTES)
        return fail_input(task, file,
                          "the scene is larger than the limit of %d MiB; check that it is a scene",
                          MOST_BYTES >> 20);
    bool is_guessed = input_has_code_page(bytes);
    if (!input_decode(task, tree->file, bytes))
        return false;
    join_surrogates(bytes->chars);
    Node *root = tree_parse_value(task, tree, bytes->chars, (Where){tree->file, 1});
    if (!root)
        return false;
    if (root->kind != NODE_MAP)
        return fail_input(task, root->where,
                          "a scene is a set of keys such as tools: and operations:; give a CNC program with "
                          "--program, and a mesh with --part");
    const Node *accented = is_guessed ? first_accented(root) : NULL;
    if (accented)
        task_warn(task, accented->where,
                  "the scene is not in UTF-8, and is read as Windows-1252; if its names look wrong, save it "
                  "as UTF-8");
    root->where = file;
    tree->root = root;
    return true;
}

// Frees the bytes.
static Tree *tree_of_bytes(Task *task, const char *name, Text *bytes) {
    Tree *tree = tree_new(task, name);
    if (tree && !read_root(task, tree, bytes)) {
        tree_free(tree);
        tree = NULL;
    }
    text_free(bytes);
    return tree;
}

Tree *tree_parse(Task *task, const char *name, const char *bytes, size_t length) {
    Text copy = {0};
    text_add_bytes(&copy, bytes, length);
    return tree_of_bytes(task, name, &copy);
}

Tree *tree_read(Task *task, const char *path) {
    Text bytes;
    return input_read(task, path, &bytes) ? tree_of_bytes(task, path, &bytes) : NULL;
}
