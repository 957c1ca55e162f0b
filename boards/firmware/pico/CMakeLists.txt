# The Raspberry Pi Pico's image. family.mk runs this, with PICO_SDK_PATH, PICO_TINYUSB_PATH and LIBRARY.
cmake_minimum_required(VERSION 3.13)
set(PICO_BOARD pico)
set(PICO_NO_PICOTOOL 1)
include(${PICO_SDK_PATH}/pico_sdk_init.cmake)
project(eigenloop C CXX ASM)
pico_sdk_init()

file(GLOB OWN CONFIGURE_DEPENDS *.c ../common/*.c ${LIBRARY}/src/*.c)
add_executable(pico ${OWN})
set_source_files_properties(${OWN} PROPERTIES COMPILE_OPTIONS "-Wall;-Wextra;-Werror")
target_include_directories(pico PRIVATE . ../common ${LIBRARY}/src)
target_link_libraries(pico pico_runtime pico_bootrom tinyusb_device hardware_adc hardware_dma hardware_i2c hardware_pio
    hardware_pwm hardware_uart hardware_watchdog)
target_compile_definitions(pico PRIVATE EL_MAX_PAYLOAD=112 PICO_TIME_DEFAULT_ALARM_POOL_DISABLED=1
    PICO_CXX_DISABLE_ALLOCATION_OVERRIDES=1 PICO_NO_BINARY_INFO=1 PICO_PANIC_FUNCTION=)

# There is no C++ in it, so it links without libstdc++.
set_target_properties(pico PROPERTIES LINKER_LANGUAGE C)

# From memory, no tick waits for the flash's cache.
pico_set_binary_type(pico copy_to_ram)

# The boot ROM's routines are not used, since the emulator has no boot ROM.
pico_set_float_implementation(pico compiler)
pico_set_double_implementation(pico compiler)
set_target_properties(pico PROPERTIES PICO_TARGET_BIT_OPS_IMPL pico_bit_ops_compiler PICO_TARGET_MEM_OPS_IMPL
    pico_mem_ops_compiler)
