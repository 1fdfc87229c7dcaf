imscheck_suite(sip imscheck_dissect)
