if(NOT CRITERION_FOUND)
  message(STATUS "Criterion was not found: the tests are skipped")
  return()
endif()

# imscheck_suite(NAME LIBRARY...): one Criterion program from the C files of the current folder.
function(imscheck_suite name)
  file(GLOB sources CONFIGURE_DEPENDS *.c)
  add_executable(test_${name} EXCLUDE_FROM_ALL ${sources})
  # Optimising Criterion's assertions takes far longer than running them.
  target_compile_options(test_${name} PRIVATE -O0 -U_FORTIFY_SOURCE)
  target_link_libraries(test_${name} PRIVATE ${ARGN} imscheck_support)
  add_dependencies(suites test_${name})
  add_test(NAME ${name} COMMAND test_${name})
endfunction()

add_custom_target(suites)
file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(list IN LISTS lists)
  get_filename_component(folder ${list} DIRECTORY)
  add_subdirectory(${folder})
endforeach()
