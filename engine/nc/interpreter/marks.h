// The lines that control can jump to or from, and an index that finds each one's partners.
#pragma once

#include "nc/reader.h"

// clang-format off
typedef enum {
    KEY_SUB, KEY_ENDSUB, KEY_RETURN, KEY_CALL,
    KEY_IF, KEY_ELSEIF, KEY_ELSE, KEY_ENDIF,
    KEY_DO, KEY_WHILE, KEY_ENDWHILE, KEY_REPEAT, KEY_ENDREPEAT, KEY_BREAK, KEY_CONTINUE,
    KEY_PROGRAM, // an O number alone
    KEY_NUMBER,  // an N number
    } Keyword;
// clang-format on

#define KEYS(keyword) (1U << (keyword))

extern const char *const keyword_names[];

typedef struct {
    uint64_t label;
    Keyword keyword;
    Bookmark start; // of its line
} Mark;

// Built on first use, so that plain programs never pay for it.
typedef struct {
    ARRAY(Mark) marks;
    bool of_numbers; // it lists N numbers, and not O words and loops
    bool built;
} MarkIndex;

// Labels of different kinds never match: 'O' and 'N' numbers, and 'D' for Fanuc's DO and END.
uint64_t label_of_number(char kind, double number);

// Every program number is also listed under this label, so that its neighbours can be found.
#define ANY_PROGRAM label_of_number('P', 0)

// Steps over a block delete slash and an N number.
const char *skip_line_start(const char *line);

// Reads an O word and its keyword, if the line has one with a plain label at *at.
bool take_o_word(const char **at, Mark *mark);

// Does nothing the second time. Fails only for lack of memory.
bool marks_build(MarkIndex *index, Reader *reader);

// The nearest mark with this label and one of these KEYS after a line (step 1) or before it (-1), or NULL.
const Mark *marks_find(const MarkIndex *index, Reader *reader, uint64_t label, unsigned keys, long line,
                       int step);
