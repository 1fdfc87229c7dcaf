# imscheck_folder(NAME LIBRARY...): one static library from all C files below the current folder.
function(imscheck_folder name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
  add_library(imscheck_${name} STATIC ${sources})
  target_include_directories(imscheck_${name} PUBLIC ${PROJECT_SOURCE_DIR})
  target_compile_options(imscheck_${name} PRIVATE ${IMSCHECK_WARNINGS} ${IMSCHECK_LTO_OPTIONS})
  target_link_libraries(imscheck_${name} PUBLIC ${ARGN})
endfunction()
