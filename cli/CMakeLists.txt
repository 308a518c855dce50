file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(cuspmap ${sources})
# Linked, but without the engine's include path: the program sees the public header alone.
target_include_directories(cuspmap PRIVATE ../engine/include)
target_link_libraries(cuspmap PRIVATE $<LINK_ONLY:engine>)
cuspmap_strict(cuspmap)
