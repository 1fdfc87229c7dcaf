file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(imscheck_builder STATIC EXCLUDE_FROM_ALL ${sources})
target_link_libraries(imscheck_builder PUBLIC imscheck_flow)

foreach(tool build_capture make_workload)
  add_executable(${tool} EXCLUDE_FROM_ALL tools/${tool}.c)
  target_link_libraries(${tool} PRIVATE imscheck_builder)
  set_target_properties(${tool} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  add_dependencies(suites ${tool})
endforeach()

add_executable(read_loop EXCLUDE_FROM_ALL tools/read_loop.c)
target_link_libraries(read_loop PRIVATE PkgConfig::PCAP)
set_target_properties(read_loop PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
