imscheck_suite(cases imscheck_builder PkgConfig::JANSSON)
