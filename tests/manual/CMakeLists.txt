imscheck_suite(manual imscheck_base)
add_dependencies(test_manual imscheck)
