imscheck_suite(rule_files imscheck_analyzer PkgConfig::JANSSON)
add_dependencies(test_rule_files imscheck)
