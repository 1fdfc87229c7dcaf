pkg_check_modules(GNUTLS IMPORTED_TARGET gnutls)
imscheck_suite(security imscheck_flow $<TARGET_NAME_IF_EXISTS:PkgConfig::GNUTLS>)
target_compile_definitions(test_security PRIVATE HAVE_GNUTLS=$<BOOL:${GNUTLS_FOUND}>)
