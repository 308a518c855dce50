cmake_minimum_required(VERSION 3.18)
project(cuspmap VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "Surface-finishing simulator for CNC milling")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
option(CUSPMAP_WERROR "Treat compiler warnings as errors" OFF)
option(CUSPMAP_ASSERTIONS "Check the assertions, whatever the build type" OFF)
option(CUSPMAP_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)

include(GNUInstallDirs)
include(Flags)
find_package(PkgConfig REQUIRED)

add_subdirectory(engine)
add_subdirectory(cli)
add_subdirectory(viewer)
add_subdirectory(bench)
add_subdirectory(fuzz)

enable_testing()
add_subdirectory(tests)
add_subdirectory(tools)
add_subdirectory(packaging)
