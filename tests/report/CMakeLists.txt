# As the other folders' programs, but with stb_image to read the pictures back.
pkg_check_modules(STB REQUIRED IMPORTED_TARGET stb)
add_executable(test-report ${sources})
target_link_libraries(test-report PRIVATE test_support PkgConfig::STB)
add_dependencies(test-report cuspmap)
add_test(NAME report COMMAND test-report)
