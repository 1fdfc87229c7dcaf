imscheck_suite(cli PkgConfig::JANSSON)
add_dependencies(test_cli imscheck)
