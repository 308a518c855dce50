# Builds the example against an installed cuspmap.
cmake_minimum_required(VERSION 3.18)
project(stepovers C)
find_package(cuspmap REQUIRED)
add_executable(stepovers stepovers.c)
target_link_libraries(stepovers PRIVATE cuspmap::cuspmap)
