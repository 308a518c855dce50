pkg_check_modules(DEFLATE REQUIRED IMPORTED_TARGET libdeflate)
target_link_libraries(engine_deps INTERFACE PkgConfig::DEFLATE)

configure_file(${CMAKE_CURRENT_LIST_DIR}/stb.c.in stb.c COPYONLY)
target_sources(bundled PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/stb.c)
