# Each NAME.c gives the program fuzz_NAME, which runs the files that it is given through the
# target. With IMSCHECK_FUZZ that program is libFuzzer; otherwise it is replay/main.c.
add_library(fuzz_replay STATIC EXCLUDE_FROM_ALL replay/main.c)

file(GLOB targets CONFIGURE_DEPENDS *.c)
foreach(source IN LISTS targets)
  get_filename_component(name ${source} NAME_WE)
  add_executable(fuzz_${name} EXCLUDE_FROM_ALL ${source})
  target_link_libraries(fuzz_${name} PRIVATE imscheck_flow)
  if(IMSCHECK_FUZZ)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  else()
    target_link_libraries(fuzz_${name} PRIVATE fuzz_replay)
  endif()
  add_dependencies(suites fuzz_${name})

  file(GLOB corpus CONFIGURE_DEPENDS corpus/${name}/*)
  add_test(NAME fuzz_${name} COMMAND fuzz_${name} ${corpus})
endforeach()
