find_package(OpenMP REQUIRED COMPONENTS C)
pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson)

# What every part of the engine compiles and links with. A folder's deps.cmake adds its own libraries.
add_library(engine_deps INTERFACE)
target_include_directories(engine_deps INTERFACE . api/include)
target_compile_definitions(engine_deps INTERFACE CUSPMAP_VERSION="${PROJECT_VERSION}")
target_link_libraries(engine_deps INTERFACE OpenMP::OpenMP_C PkgConfig::JANSSON m)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
set(kernels ${sources})
list(FILTER kernels INCLUDE REGEX "_simd\\.c$")
list(FILTER sources EXCLUDE REGEX "_simd\\.c$")

# The static library keeps its inner symbols in reach of the tests and benchmarks.
add_library(engine STATIC ${sources})
target_link_libraries(engine PUBLIC engine_deps)
cuspmap_strict(engine)

# Each *_simd.c is compiled once per instruction set; base/isa.h chooses among them at run time.
function(add_kernels isa)
  if(kernels)
    add_library(kernels_${isa} OBJECT ${kernels})
    target_compile_options(kernels_${isa} PRIVATE ${ARGN})
    target_compile_definitions(kernels_${isa} PRIVATE SIMD_ISA=${isa})
    target_link_libraries(kernels_${isa} PRIVATE engine_deps)
    cuspmap_strict(kernels_${isa})
    target_sources(engine PRIVATE $<TARGET_OBJECTS:kernels_${isa}>)
  endif()
endfunction()
add_kernels(baseline)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  add_kernels(avx2 -mavx2)
  add_kernels(avx512 -mavx512f -mavx512dq -mavx512vl -mavx512bw)
endif()

file(GLOB_RECURSE folder_deps CONFIGURE_DEPENDS deps.cmake)
foreach(file IN LISTS folder_deps)
  include(${file})
endforeach()
