# The Raspberry Pi Pico: one image, if its SDK is there. bin/pico-tools fetches that.

PICO_SDK_PATH ?= $(abspath ../../target/pico/usr/src/pico-sdk)
PICO_TINYUSB_PATH ?= $(firstword $(wildcard $(PICO_SDK_PATH)/lib/tinyusb/src/../ $(PICO_SDK_PATH)/../tinyusb))
PICO_BUILD := $(SCRATCH)/pico

ifeq ($(wildcard $(PICO_SDK_PATH)/pico_sdk_init.cmake),)
.PHONY: no-pico
images: no-pico
no-pico:
	@echo "The Pico's image is left out, since its SDK is missing; bin/pico-tools fetches it." >&2
else
images: $(OUT)/pico.uf2
endif

# Programs that start together build once.
$(OUT)/pico.uf2: $(wildcard pico/*) $(COMMON) $(COMMON_HEADERS) $(CORE) $(CORE_HEADERS)
	@mkdir -p $(OUT) $(PICO_BUILD)
	+flock $(PICO_BUILD) sh -ec '\
		cmake -S pico -B $(PICO_BUILD) --log-level=WARNING -DCMAKE_BUILD_TYPE=MinSizeRel -DLIBRARY=$(LIBRARY) \
			-DPICO_SDK_PATH=$(PICO_SDK_PATH) -DPICO_TINYUSB_PATH=$(abspath $(PICO_TINYUSB_PATH)) >/dev/null; \
		cmake --build $(PICO_BUILD) --target pico >/dev/null; \
		arm-none-eabi-objcopy -O binary $(PICO_BUILD)/pico.elf $(PICO_BUILD)/pico.bin; \
		python3 pico/uf2.py <$(PICO_BUILD)/pico.bin >$@.new; \
		mv $@.new $@'
