#include "base/isa.h"

#include <stdlib.h>
#include <string.h>

static Isa widest(void) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw"))
        return ISA_AVX512;
    if (__builtin_cpu_supports("avx2"))
        return ISA_AVX2;
#endif
    return ISA_BASELINE;
}

const char *isa_name(Isa isa) {
    static const char *const names[] = {"baseline", "avx2", "avx512"};
    return names[isa];
}

Isa isa_best(void) {
    const char *asked = getenv("CUSPMAP_ISA");
    Isa isa = ISA_BASELINE;
    while (isa < widest() && !(asked && strcmp(asked, isa_name(isa)) == 0))
        isa++;
    return isa;
}
