// Reading a CNC program into moves.
#pragma once

#include "cutter/tool.h"
#include "path/path.h"

// The moves that one tool makes between two tool changes. Never empty.
typedef struct {
    size_t first, end;
    long line;    // of the tool change
    Tool tool;    // its shape is TOOL_UNKNOWN if nothing describes it; the number and name still hold
    bool guessed; // its sizes came from the program's comments
} ToolRun;

typedef struct {
    Path path;
    ARRAY(ToolRun) runs;
    Box3 stock; // as the header states it, or empty
} Program;

typedef struct {
    // The user's tools, which outrank the comments. A program's tool is found by number, then by name.
    const Tool *tools;
    size_t tool_count;
    const Tool *forced;   // serves every tool change, or NULL
    const Tool *fallback; // serves those that nothing else describes, or NULL
    double tolerance;     // how far the chords of an arc may lie from it; 0 for the default
} ProgramSetup;

// Moves from a position that the program does not give are left out. Free the program even on failure.
bool program_read(Task *task, const char *path, const ProgramSetup *setup, Program *program);
void program_free(Program *program);
