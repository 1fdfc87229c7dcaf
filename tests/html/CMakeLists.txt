imscheck_suite(html)
