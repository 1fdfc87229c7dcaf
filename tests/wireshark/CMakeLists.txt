imscheck_suite(wireshark imscheck_analyzer PkgConfig::JANSSON)
# The session needs nothing of Wireshark, so the sanitizers can watch it.
target_sources(test_wireshark PRIVATE ${PROJECT_SOURCE_DIR}/wireshark/session.c)
add_dependencies(test_wireshark imscheck build_capture)
if(TARGET imscheck_plugin)
  add_dependencies(test_wireshark imscheck_plugin)
  target_compile_definitions(test_wireshark PRIVATE WIRESHARK_SERIES="${IMSCHECK_WIRESHARK_SERIES}")
endif()
