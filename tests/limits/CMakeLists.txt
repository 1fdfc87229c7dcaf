imscheck_suite(limits imscheck_flow)
add_dependencies(test_limits imscheck)
