pkg_check_modules(METROLOGY REQUIRED IMPORTED_TARGET libmd kissfft-float)
target_link_libraries(engine_deps INTERFACE PkgConfig::METROLOGY)
