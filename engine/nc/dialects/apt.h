// What the two halves of the APT front end share: its moves, and its tools.
#pragma once

#include "nc/dialects/dialects.h"

enum { APT_ITEM_LIMIT = 40, APT_WORD_SIZE = 40 };

// MAJOR/item,item,... An item is a number, or a word in upper case whose number is NaN.
typedef struct {
    char major[APT_WORD_SIZE];
    int count;
    double numbers[APT_ITEM_LIMIT];
    char words[APT_ITEM_LIMIT][APT_WORD_SIZE];
} AptStatement;

// The number after one of the words in `list`, or `otherwise`.
double apt_number_after(const AptStatement *statement, const char *list, double otherwise);

typedef struct {
    Motion *motion;
    char name[APT_WORD_SIZE]; // from TOOL PATH
    ToolDescription last;
} AptTools;

#define APT_TOOL_STATEMENTS "CUTTER TLDATA LOADTL TOOLNO LOAD TOOLPATH CSI_SET_FLUTE_LENGTH"

// Runs one of those.
bool apt_tool_statement(AptTools *tools, const AptStatement *statement);
