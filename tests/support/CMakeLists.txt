file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(imscheck_support STATIC EXCLUDE_FROM_ALL ${sources})
target_compile_definitions(imscheck_support PUBLIC PROJECT_DIR="${PROJECT_SOURCE_DIR}"
                                                   BUILD_DIR="${PROJECT_BINARY_DIR}")
target_link_libraries(imscheck_support PUBLIC imscheck_base PkgConfig::CRITERION)
