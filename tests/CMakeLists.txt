if(NOT CRITERION_FOUND)
  message(STATUS "Criterion was not found: the tests are skipped")
  return()
endif()

# imscheck_suite(NAME LIBRARY...): one Criterion program from the C files of the current folder.
function(imscheck_suite name)
  file(GLOB sources CONFIGURE_DEPENDS *.c)
  add_executable(test_${name} EXCLUDE_FROM_ALL ${sources})
  target_compile_definitions(test_${name} PRIVATE PROJECT_DIR="${PROJECT_SOURCE_DIR}"
                                                  BUILD_DIR="${PROJECT_BINARY_DIR}")
  target_link_libraries(test_${name} PRIVATE ${ARGN} PkgConfig::CRITERION)
  add_dependencies(suites test_${name})
  add_test(NAME ${name} COMMAND test_${name})
endfunction()

add_custom_target(suites)
file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(list IN LISTS lists)
  get_filename_component(folder ${list} DIRECTORY)
  add_subdirectory(${folder})
endforeach()
