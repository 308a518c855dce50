# Minizip rather than libzip, which loads a cryptography library and so slows every start by 3 ms.
pkg_check_modules(METROLOGY REQUIRED IMPORTED_TARGET minizip expat libmd kissfft-float)
target_link_libraries(engine_deps INTERFACE PkgConfig::METROLOGY)
