imscheck_suite(cases imscheck_builder PkgConfig::JANSSON)
add_dependencies(test_cases imscheck)
