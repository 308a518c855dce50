# Minizip rather than libzip, which loads a cryptography library and so slows every start by 3 ms.
pkg_check_modules(MINIZIP REQUIRED IMPORTED_TARGET minizip)
target_link_libraries(engine_deps INTERFACE PkgConfig::MINIZIP)
