imscheck_suite(base imscheck_base)
