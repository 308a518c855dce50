find_path(STB_INCLUDE_DIR stb_truetype.h PATH_SUFFIXES stb REQUIRED)
target_include_directories(engine_deps SYSTEM INTERFACE ${STB_INCLUDE_DIR})

set(font_search PATHS /usr/share/fonts /usr/local/share/fonts
                PATH_SUFFIXES truetype/dejavu dejavu dejavu-sans-fonts TTF truetype REQUIRED)
find_file(REGULAR_FONT DejaVuSans.ttf ${font_search})
find_file(BOLD_FONT DejaVuSans-Bold.ttf ${font_search})

# Builds a file into the library as `const char symbol[]`, with a NUL after it.
function(embed symbol file)
  set(source ${CMAKE_CURRENT_BINARY_DIR}/embedded/${symbol}.c)
  # The hash is in the source so that a compiler cache notices when the file changes.
  file(MD5 ${file} hash)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
  configure_file(${CMAKE_CURRENT_FUNCTION_LIST_DIR}/embedded.c.in ${source} @ONLY)
  target_sources(bundled PRIVATE ${source})
endfunction()

# Others' code and plain data, which the strict warnings are not for.
configure_file(${CMAKE_CURRENT_LIST_DIR}/stb_truetype.c.in stb_truetype.c COPYONLY)
add_library(bundled OBJECT ${CMAKE_CURRENT_BINARY_DIR}/stb_truetype.c)
target_link_libraries(bundled PRIVATE engine_deps)
target_sources(engine PRIVATE $<TARGET_OBJECTS:bundled>)

embed(embedded_regular_font ${REGULAR_FONT})
embed(embedded_bold_font ${BOLD_FONT})
