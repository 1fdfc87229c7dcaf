imscheck_folder(analyzer imscheck_dissect PkgConfig::YAML PkgConfig::PCRE2)

file(GLOB rule_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/rules/*.yaml)
imscheck_embed(imscheck_analyzer builtin_rule_files ${rule_files})

# The built-in files are parsed when the program is built, not each time that it starts.
add_executable(pack_rules ${PROJECT_SOURCE_DIR}/cmake/pack_rules.c language/source.c
               rules/document.c rules/document_pack.c rules/document_parse.c)
target_compile_options(pack_rules PRIVATE ${IMSCHECK_WARNINGS})
target_link_libraries(pack_rules PRIVATE imscheck_base PkgConfig::YAML)
add_custom_command(
  OUTPUT packed_rule_files.c
  COMMAND pack_rules packed_rule_files.c ${rule_files}
  DEPENDS pack_rules ${rule_files}
  VERBATIM)
target_sources(imscheck_analyzer PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/packed_rule_files.c)
