// Many small pieces of memory that are released together. They lie on huge pages, which saves a page
// fault for every few of them. Zero an arena to start.
#pragma once

#include <stddef.h>

typedef struct ArenaBlock ArenaBlock;

typedef struct {
    ArenaBlock *first, *current;
} Arena;

// NULL when memory runs out. Aligned for any plain type.
void *arena_copy(Arena *arena, const void *bytes, size_t size);

// Releases the pieces, and keeps their memory for the next.
void arena_clear(Arena *arena);
void arena_free(Arena *arena);
