// FNV-1a: to tell names apart and to notice changes, not to withstand an adversary.
#pragma once

#include <stdint.h>
#include <string.h>

static inline uint64_t hash_bytes(const void *bytes, size_t count) {
    uint64_t hash = 0xCBF29CE484222325;
    for (size_t i = 0; i < count; i++) {
        uint8_t byte = 0;
        memcpy(&byte, (const char *)bytes + i, 1);
        hash = (hash ^ byte) * 0x100000001B3;
    }
    return hash;
}
