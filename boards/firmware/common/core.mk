# What every family's image is built on: the protocol's C99 core, which the Arduino library shares.

LIBRARY := $(abspath ../../firmware-bridge/Eigenloop)
CORE := $(wildcard $(LIBRARY)/src/*.c)
CORE_HEADERS := $(wildcard $(LIBRARY)/src/*.h)
# The drivers of the sensors on I2C.
COMMON := $(wildcard common/*.c)
COMMON_HEADERS := $(wildcard common/*.h)
WARNINGS := -Wall -Wextra -Werror

.PHONY: portable lint
check: portable lint

portable:
	@mkdir -p $(SCRATCH)
	arm-none-eabi-gcc -mcpu=cortex-m0plus -mthumb -std=c99 -pedantic -Os $(WARNINGS) -Wconversion -r -nostdlib $(CORE) \
		-I$(LIBRARY)/src $(COMMON) -o $(SCRATCH)/cortex-m.o

lint:
	cppcheck --quiet --error-exitcode=1 --enable=warning,performance,portability --inline-suppr -D__GNUC__ \
		-I$(LIBRARY)/src -Icommon . $(LIBRARY)/src ../../firmware-bridge/src/test/c ../../hil-tests/src/main/resources
