#include "base/memory.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>

enum { CACHE_LINE = 64, HUGE_PAGE = 2 << 20 };

void *memory_block(size_t count, size_t item_size) {
    size_t size = 0;
    if (__builtin_mul_overflow(count, item_size, &size) || size > SIZE_MAX / 2)
        return NULL;
    size_t alignment = size >= HUGE_PAGE / 2 ? HUGE_PAGE : CACHE_LINE;
    size = size ? (size + alignment - 1) / alignment * alignment : alignment;
    void *block = aligned_alloc(alignment, size);
#ifdef MADV_HUGEPAGE
    if (block && alignment == HUGE_PAGE)
        madvise(block, size, MADV_HUGEPAGE);
#endif
    return block;
}

void *memory_copy(const void *items, size_t count, size_t item_size) {
    void *copy = memory_block(count, item_size);
    return copy ? memcpy(copy, items, count * item_size) : NULL;
}

// The number after `label` at the start of a line, times `unit`; SIZE_MAX if there is none.
static size_t read_figure(const char *path, const char *label, size_t unit) {
    FILE *file = fopen(path, "r");
    if (!file)
        return SIZE_MAX;
    size_t figure = SIZE_MAX;
    char line[256];
    while (figure == SIZE_MAX && fgets(line, sizeof line, file)) {
        if (strncmp(line, label, strlen(label)) != 0)
            continue;
        char *end = NULL;
        size_t value = strtoull(line + strlen(label), &end, 10);
        if (end != line + strlen(label))
            figure = value * unit;
    }
    fclose(file);
    return figure;
}

size_t memory_available(void) {
    size_t available = read_figure("/proc/meminfo", "MemAvailable:", 1024);
    size_t group = read_figure("/sys/fs/cgroup/memory.max", "", 1);
    if (group < available)
        available = group;
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur < available)
        available = limit.rlim_cur;
    return available;
}

size_t memory_resident(void) {
    size_t resident = read_figure("/proc/self/status", "VmRSS:", 1024);
    return resident == SIZE_MAX ? 0 : resident;
}
