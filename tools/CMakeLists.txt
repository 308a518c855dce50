# `cmake --build build --target scene-docs` brings the scene's schema and key tables up to date.
add_executable(scene-reference scene_reference.c)
target_link_libraries(scene-reference PRIVATE engine)
cuspmap_strict(scene-reference)
add_custom_target(scene-docs COMMAND scene-reference write ${PROJECT_SOURCE_DIR}/docs)
add_test(NAME scene-docs COMMAND scene-reference check ${PROJECT_SOURCE_DIR}/docs)

add_executable(command-reference command_reference.c)
target_link_libraries(command-reference PRIVATE engine)
cuspmap_strict(command-reference)
