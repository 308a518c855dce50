file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(cuspmap ${sources})
# Linked, but without the engine's include path: the program sees the public header alone.
target_include_directories(cuspmap PRIVATE ../engine/api/include)
target_link_libraries(cuspmap PRIVATE $<LINK_ONLY:engine>)
file(RELATIVE_PATH scenes ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/cuspmap/scenes)
target_compile_definitions(cuspmap PRIVATE SCENES_FROM_PROGRAM="${scenes}")
cuspmap_strict(cuspmap)
