imscheck_suite(html)
add_dependencies(test_html imscheck)
