// What every fuzz target shares.
#pragma once

#include "base/text.h"

#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

// A broken promise is a finding, like a crash.
static inline void require(bool holds) {
    if (!holds)
        abort();
}
