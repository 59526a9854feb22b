# Builds firmware, but only from a certificate that proves heater.pa at every input.
cmake_minimum_required(VERSION 3.20)
project(heater C)

find_program(PFNS_CERTIFY pfns-certify REQUIRED)
find_program(PFNS_CHECK pfns-check REQUIRED)

set(spec "${CMAKE_CURRENT_SOURCE_DIR}/heater.pa")
set(code "${CMAKE_CURRENT_BINARY_DIR}/heater.c")

# What the old spec gave is removed first, and the code is written last. So a failure leaves nothing to run or to link.
add_custom_command(
  OUTPUT "${code}"
  BYPRODUCTS heater.bin
  DEPENDS "${spec}" "${PFNS_CERTIFY}" "${PFNS_CHECK}"
  COMMAND "${CMAKE_COMMAND}" -E rm -f heater.bin "${code}" "$<TARGET_FILE_DIR:firmware>/$<TARGET_FILE_NAME:firmware>"
  COMMAND "${PFNS_CERTIFY}" "${spec}" -o heater.bin --deny-warnings --timeout 600
  COMMAND "${PFNS_CHECK}" heater.bin --spec "${spec}" --require-total --deny-warnings
  COMMAND "${PFNS_CHECK}" emit c heater.bin --prefix heater -o "${code}"
  VERBATIM)

add_executable(firmware main.c "${code}")
target_compile_features(firmware PRIVATE c_std_99)
target_include_directories(firmware PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")
