imscheck_suite(stacks PkgConfig::JANSSON)
add_dependencies(test_stacks imscheck)
