# Hardening and link-time optimisation.
include(CheckCCompilerFlag)
include(CheckPIESupported)

check_pie_supported()
add_compile_options(-fstack-protector-strong -fmacro-prefix-map=${PROJECT_SOURCE_DIR}/=)
if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  add_compile_options(-fstack-clash-protection)
  add_link_options(LINKER:-z,relro,-z,now,-z,noexecstack,--as-needed)
endif()

set(optimised FALSE)
if(CMAKE_BUILD_TYPE MATCHES "^(Release|RelWithDebInfo|MinSizeRel)$"
   AND NOT IMSCHECK_SANITIZE AND NOT IMSCHECK_FUZZ)
  set(optimised TRUE)
endif()

# A level that the packager chose stands. Ubuntu's compiler defines one by itself, hence -U.
if(optimised AND NOT CMAKE_C_FLAGS MATCHES _FORTIFY_SOURCE)
  add_compile_options(-U_FORTIFY_SOURCE -D_FORTIFY_SOURCE=2)
endif()

# Fat objects also hold finished code, so only the command pays for the slow link, and the many
# test programs do not. clang before version 18 cannot make them, and builds without LTO.
option(IMSCHECK_LTO "Optimise the command across files, where the compiler can" ON)
if(optimised AND IMSCHECK_LTO AND CMAKE_C_COMPILER_ID STREQUAL GNU)
  check_c_compiler_flag("-flto=auto -ffat-lto-objects" HAVE_FAT_LTO)
  if(HAVE_FAT_LTO)
    # Packing pairs of words into vectors stalls on stores that were just made.
    set(IMSCHECK_LTO_OPTIONS -flto=auto -ffat-lto-objects -fno-plt -fno-tree-slp-vectorize
                             --param=max-inline-insns-auto=80 --param=inline-unit-growth=100)
    add_link_options($<IF:$<BOOL:$<TARGET_PROPERTY:IMSCHECK_LTO>>,-flto=auto,-fno-lto>)
  endif()
endif()

function(imscheck_link_optimised target)
  set_target_properties(${target} PROPERTIES IMSCHECK_LTO ON)
endfunction()
