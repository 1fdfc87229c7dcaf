imscheck_folder(analyzer imscheck_dissect PkgConfig::YAML PkgConfig::PCRE2)

file(GLOB rule_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/rules/*.yaml)
imscheck_embed(imscheck_analyzer builtin_rule_files ${rule_files})
