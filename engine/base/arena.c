#include "base/arena.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

enum { BLOCK_BYTES = 2 << 20 };

struct ArenaBlock {
    ArenaBlock *next;
    size_t used, room; // in units of `pieces`
    max_align_t pieces[];
};

static ArenaBlock *block_new(size_t units) {
    size_t least = (BLOCK_BYTES - sizeof(ArenaBlock)) / sizeof(max_align_t),
           room = units > least ? units : least;
    ArenaBlock *block = memory_block(1, sizeof *block + room * sizeof(max_align_t));
    if (block)
        *block = (ArenaBlock){.room = room};
    return block;
}

void *arena_copy(Arena *arena, const void *bytes, size_t size) {
    size_t units = size / sizeof(max_align_t) + 1;
    while (!arena->current || arena->current->used + units > arena->current->room) {
        ArenaBlock **next = arena->current ? &arena->current->next : &arena->first;
        if (!*next && !(*next = block_new(units)))
            return NULL;
        arena->current = *next;
        arena->current->used = 0;
    }
    void *piece = &arena->current->pieces[arena->current->used];
    arena->current->used += units;
    return size ? memcpy(piece, bytes, size) : piece;
}

void arena_clear(Arena *arena) {
    arena->current = NULL;
}

void arena_free(Arena *arena) {
    for (ArenaBlock *block = arena->first, *next = NULL; block; block = next) {
        next = block->next;
        free(block);
    }
    *arena = (Arena){0};
}
