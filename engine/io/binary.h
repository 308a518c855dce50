// Numbers in the bytes of a binary file, which need not be aligned.
#pragma once

#include <stdint.h>
#include <string.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "files are read and written as little-endian");

// Numbered as in SDF files.
typedef enum { BIN_U8, BIN_U16, BIN_U32, BIN_F32, BIN_I8, BIN_I16, BIN_I32, BIN_F64, BIN_TYPES } BinaryType;

static inline size_t binary_size(BinaryType type) {
    static const size_t sizes[BIN_TYPES] = {1, 2, 4, 4, 1, 2, 4, 8};
    return sizes[type];
}

// Number `index` of a run of little-endian numbers.
static inline double binary_at(const void *bytes, BinaryType type, size_t index) {
    union {
        uint32_t u32;
        float f32;
        int8_t i8;
        int16_t i16;
        int32_t i32;
        double f64;
    } as = {.f64 = 0};
    memcpy(&as, (const char *)bytes + index * binary_size(type), binary_size(type));
    const double values[BIN_TYPES] = {as.u32, as.u32, as.u32, as.f32, as.i8, as.i16, as.i32, as.f64};
    return values[type];
}
