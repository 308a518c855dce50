pkg_check_modules(JOB REQUIRED IMPORTED_TARGET yaml-0.1 libmd)
target_link_libraries(engine_deps INTERFACE PkgConfig::JOB)
