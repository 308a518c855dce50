// What a program's comments say of its tools and its stock.
#pragma once

#include "nc/comments/tool_text.h"

typedef struct {
    Box3 box; // or, where only its size is given, from the origin to that
    bool has_place;
    double unit; // 0 for the program's
    long line;   // 0 if there is none
} StockNote;

typedef struct {
    Tooling *tooling;
    StockNote stock;
    // What one comment leaves for those that follow.
    ToolKind kind;
    double radius, corner;
    Description last_named;
    bool tool_list_follows, stock_size_follows;
} Remarks;

// `tie` says how near the comment stands to a tool change. `number` is that of the tool it is about, if
// known.
bool remarks_read(Remarks *remarks, const char *comment, size_t length, Tie tie, int number);

// For remarks_read, with the comment in upper case. False if it is not about the stock.
bool remarks_read_stock(Remarks *remarks, const char *text);

// Sets the program's stock, once its moves are known.
void remarks_place_stock(const Remarks *remarks);
