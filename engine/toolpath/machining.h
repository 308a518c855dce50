// Everything that decides the machined surface. The later stages only read it.
#pragma once

#include "stock/stock.h"
#include "tool/tool.h"
#include "toolpath/machine.h"

typedef struct {
    char name[96];
    Tool tool;
    size_t first, end;   // its moves in the path; never empty
    const char *program; // the file that its lines refer to, or NULL if it was generated
    Travel travel;
} Operation;

typedef struct {
    const Part *part; // may be NULL
    Stock stock;
    Machine machine;
    Toolpath path;
    Pace *paces; // one for each move
    ARRAY(Operation) operations;
    bool voxel; // the stock is a volume; otherwise a heightfield, and every cutter is upright and endless
    struct Loads *loads;              // on the cutter, along the path; NULL without a material
    const struct PowerLaw *roughness; // the empirical model; may be NULL
    double rubbing_speed;             // m/min
} Machining;

// The index of the operation that a move belongs to.
size_t machining_operation_of(const Machining *machining, size_t move);

static inline const Operation *machining_operation(const Machining *machining, size_t move) {
    return &machining->operations.items[machining_operation_of(machining, move)];
}
