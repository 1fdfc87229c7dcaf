imscheck_suite(cases imscheck_builder PkgConfig::JANSSON)
if(TARGET imscheck)
  add_dependencies(test_cases imscheck)
endif()
