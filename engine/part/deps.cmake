# Assimp reads 3MF. Only its headers and name are needed here: it is loaded when such a file is
# read, because linking it would slow every start.
option(CUSPMAP_ASSIMP "Read 3MF, if Assimp is found" ON)
pkg_check_modules(ASSIMP assimp)
if(CUSPMAP_ASSIMP AND ASSIMP_FOUND)
  string(REGEX MATCH "^[0-9]+" assimp_major "${ASSIMP_VERSION}")
  set_source_files_properties(part/formats/three_mf_import.c PROPERTIES
    COMPILE_DEFINITIONS ASSIMP_LIBRARY="libassimp.so.${assimp_major}"
    INCLUDE_DIRECTORIES "${ASSIMP_INCLUDE_DIRS}")
  target_link_libraries(engine_deps INTERFACE ${CMAKE_DL_LIBS})
else()
  message(STATUS "Building without Assimp, so 3MF is not read")
endif()

pkg_check_modules(EXPAT REQUIRED IMPORTED_TARGET expat)
target_link_libraries(engine_deps INTERFACE PkgConfig::EXPAT)
