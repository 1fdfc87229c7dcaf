imscheck_suite(scripts)
