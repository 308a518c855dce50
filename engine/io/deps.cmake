# Minizip rather than libzip, which loads a cryptography library and so slows every start by 3 ms.
pkg_check_modules(MINIZIP REQUIRED IMPORTED_TARGET minizip)
pkg_check_modules(EXPAT REQUIRED IMPORTED_TARGET expat)
target_link_libraries(engine_deps INTERFACE PkgConfig::MINIZIP PkgConfig::EXPAT)
