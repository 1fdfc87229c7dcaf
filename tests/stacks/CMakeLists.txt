imscheck_suite(stacks PkgConfig::JANSSON)
