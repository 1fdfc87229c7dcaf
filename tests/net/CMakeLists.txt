imscheck_suite(net imscheck_dissect)
