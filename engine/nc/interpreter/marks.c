#include "nc/interpreter/marks.h"

#include "base/hash.h"
#include "nc/interpreter/expression.h"

#include <string.h>

const char *const keyword_names[] = {"SUB",      "ENDSUB", "RETURN",    "CALL",  "IF",
                                     "ELSEIF",   "ELSE",   "ENDIF",     "DO",    "WHILE",
                                     "ENDWHILE", "REPEAT", "ENDREPEAT", "BREAK", "CONTINUE"};

uint64_t label_of_number(char kind, double number) {
    return (uint64_t)kind << 48 | (is_whole(number, 0, 1e14) ? (uint64_t)number : (1ULL << 48) - 1);
}

// The top bit is one that no number's label has.
static uint64_t label_of_name(const char *name) {
    return hash_bytes(name, strlen(name)) | 1ULL << 63;
}

static const char *skip_slash(const char *line) {
    line = skip_blanks(line);
    return *line == '/' ? skip_blanks(line + 1 + is_digit(line[1])) : line;
}

const char *skip_line_start(const char *line) {
    line = skip_slash(line);
    if (upper(*line) != 'N' || !is_digit(*skip_blanks(line + 1)))
        return line;
    for (line = skip_blanks(line + 1); is_digit(*line) || *line == '.';)
        line++;
    return skip_blanks(line);
}

bool take_o_word(const char **at, Mark *mark) {
    const char *c = *at;
    char name[NAME_SIZE];
    double number = 0;
    if (!take(&c, "O") && !take(&c, ":"))
        return false;
    if (take_number(&c, &number))
        mark->label = label_of_number('O', number);
    else if (take(&c, "<") && read_bracketed_name(NULL, &c, name))
        mark->label = label_of_name(name);
    else
        return false;
    mark->keyword = KEY_SUB;
    while (mark->keyword < KEY_PROGRAM && !take_word(&c, keyword_names[mark->keyword]))
        mark->keyword++;
    *at = c;
    return true;
}

// Fanuc's WHILE [...] DO1 and END1, as the O words that do the same.
static bool take_fanuc_loop(const char *at, Mark *mark) {
    mark->keyword = take(&at, "END") ? KEY_ENDWHILE : KEY_WHILE;
    if (mark->keyword == KEY_WHILE && take(&at, "WH")) {
        at = strchrnul(at, '[');
        for (int depth = 0; *at && (depth += (*at == '[') - (*at == ']'));)
            at++;
        at += *at == ']';
    }
    double number = 0;
    if ((mark->keyword == KEY_WHILE && !take(&at, "DO")) || !take_number(&at, &number))
        return false;
    mark->label = label_of_number('D', number);
    return true;
}

static bool add_flow_marks(MarkIndex *index, const char *line, Mark mark) {
    const char *at = skip_line_start(line);
    if (!take_o_word(&at, &mark) && !take_fanuc_loop(at, &mark))
        return true;
    return array_push(&index->marks, mark) &&
           (mark.keyword != KEY_PROGRAM ||
            array_push(&index->marks, (Mark){ANY_PROGRAM, KEY_PROGRAM, mark.start}));
}

static bool add_number_mark(MarkIndex *index, const char *line, Mark mark) {
    const char *at = skip_slash(line);
    double number = 0;
    return !take(&at, "N") || !take_number(&at, &number) ||
           array_push(&index->marks, (Mark){label_of_number('N', number), KEY_NUMBER, mark.start});
}

static int compare_marks(const void *left, const void *right) {
    const Mark *a = left, *b = right;
    if (a->label != b->label)
        return a->label < b->label ? -1 : 1;
    return (a->start.line > b->start.line) - (a->start.line < b->start.line);
}

bool marks_build(MarkIndex *index, Reader *reader) {
    if (index->built)
        return true;
    index->built = true;
    for (Bookmark start = {reader->start, 0}; start.at < reader->end;
         start.at += strlen(start.at) + 1, start.line++)
        if (!(index->of_numbers ? add_number_mark : add_flow_marks)(index, start.at, (Mark){.start = start}))
            return fail_memory(reader->task);
    if (index->marks.count)
        qsort(index->marks.items, index->marks.count, sizeof(Mark), compare_marks);
    return true;
}

const Mark *marks_find(const MarkIndex *index, Reader *reader, uint64_t label, unsigned keys, long line,
                       int step) {
    assert(index->built && (step == 1 || step == -1));
    const Mark *marks = index->marks.items;
    Mark wanted = {.label = label, .start.line = step > 0 ? line : line - 1};
    size_t low = 0;
    for (size_t high = index->marks.count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (compare_marks(&marks[middle], &wanted) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    for (size_t i = low - (step < 0); i < index->marks.count && marks[i].label == label; i += (size_t)step) {
        if (keys & KEYS(marks[i].keyword))
            return &marks[i];
        reader->bytes_read++; // so that the limit on rereading also bounds this search
    }
    return NULL;
}
