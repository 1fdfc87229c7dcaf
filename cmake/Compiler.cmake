# Language level, warnings and sanitizers for every target.
set(CMAKE_C_STANDARD 17)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_definitions(_GNU_SOURCE IMSCHECK_VERSION="${PROJECT_VERSION}")

option(IMSCHECK_WERROR "Treat warnings in the product's source as errors" OFF)
option(IMSCHECK_SANITIZE "Build with ASan and UBSan" OFF)
option(IMSCHECK_FUZZ "Build the libFuzzer targets, with ASan and UBSan; needs clang" OFF)

set(IMSCHECK_WARNINGS -Wall -Wextra -Wconversion -Wshadow)
if(IMSCHECK_WERROR)
  list(APPEND IMSCHECK_WARNINGS -Werror)
endif()

if(IMSCHECK_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

if(IMSCHECK_SANITIZE OR IMSCHECK_FUZZ)
  add_compile_definitions(IMSCHECK_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=address,undefined)
endif()
