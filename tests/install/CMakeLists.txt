# In the build for the sake of the linters; the test builds it against the installed library.
add_library(example OBJECT ../../examples/stepovers.c)
target_include_directories(example PRIVATE ../../engine/api/include)
cuspmap_strict(example)

if(NOT CUSPMAP_SANITIZE)
  add_test(NAME install COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check ${PROJECT_BINARY_DIR} ${CMAKE_INSTALL_LIBDIR})
endif()
