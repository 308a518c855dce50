// Choosing among the builds of a *_simd.c kernel at run time.
#pragma once

typedef enum { ISA_BASELINE, ISA_AVX2, ISA_AVX512 } Isa;

// The widest set that the processor has. CUSPMAP_ISA=baseline or avx2 in the environment narrows it.
Isa isa_best(void);
const char *isa_name(Isa isa);

// A kernel defines SIMD_NAME(thing), its header declares `extern const Type ISA_EACH(thing)`, and its
// user takes `ISA_PICK(thing, isa)`. A kernel of one function may have a function type, without the const.
#ifdef __x86_64__
#define ISA_EACH(name) name##_baseline, name##_avx2, name##_avx512
#define ISA_PICK(name, isa)                                                                                  \
    ((isa) == ISA_AVX512 ? &name##_avx512 : (isa) == ISA_AVX2 ? &name##_avx2 : &name##_baseline)
#else
#define ISA_EACH(name) name##_baseline
#define ISA_PICK(name, isa) ((void)(isa), &name##_baseline)
#endif
