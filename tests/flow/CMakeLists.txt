imscheck_suite(flow imscheck_builder)
