pkg_check_modules(CRITERION IMPORTED_TARGET criterion)
if(NOT CRITERION_FOUND)
  message(STATUS "Criterion was not found, so the tests are not built")
  return()
endif()

file(GLOB support CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${support})
target_include_directories(test_support PUBLIC .)
target_compile_definitions(test_support PUBLIC SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                                               BINARY_DIR="${PROJECT_BINARY_DIR}")
target_compile_options(test_support PUBLIC -O1)
pkg_check_modules(STB REQUIRED IMPORTED_TARGET stb) # to read pictures back
target_link_libraries(test_support PUBLIC engine PkgConfig::CRITERION PkgConfig::STB)

add_test(NAME includes COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check_includes_test)
add_test(NAME names COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check_names_test)

# One program per folder: test-base, test-tool and so on.
file(GLOB folders CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *)
list(REMOVE_ITEM folders support CMakeLists.txt check_includes_test check_names_test)
foreach(folder IN LISTS folders)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.c)
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/CMakeLists.txt)
    add_subdirectory(${folder})
  elseif(sources)
    add_executable(test-${folder} ${sources})
    target_link_libraries(test-${folder} PRIVATE test_support)
    add_dependencies(test-${folder} cuspmap)
    add_test(NAME ${folder} COMMAND test-${folder})
  endif()
endforeach()
